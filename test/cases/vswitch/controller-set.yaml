name: A controller that cannot be reached empties the flow table
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - vsctl:
      hv1: |
        set-controller br0 unix:none.sock
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - ofctl:
      hv1: |
        add-flow br0 in_port=2,actions=1
  - send:
      from: p2
      hex: "ffffffffffff0a000000000208004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p1:
          - "ffffffffffff0a000000000208004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - vsctl:
      hv1: |
        del-controller br0
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
