name: Protected ports stay apart under any flow
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      set Port p1 protected=true -- set Port p2 protected=true
    ofctl: |
      add-flow br0 actions=1,2,3,in_port
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p3:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - send:
      from: p3
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p1:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
        p3:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
