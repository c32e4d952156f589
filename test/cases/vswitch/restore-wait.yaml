name: flow-restore-wait does nothing to a running switch
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      set Open_vSwitch . other_config:flow-restore-wait=true
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
