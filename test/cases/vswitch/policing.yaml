name: Ingress policing lets a burst through
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      set Interface p1 ingress_policing_rate=1000 ingress_policing_burst=100
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
