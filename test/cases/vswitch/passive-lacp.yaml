name: A passive bond without a partner is off, unless it may fall back
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-bond br0 bond e1 e2 lacp=passive other_config:bond-primary=e2
      set Port p2 lacp=passive
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - send:
      from: e1
      hex: "ffffffffffff0a000000000508004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - send:
      from: p2
      hex: "ffffffffffff0a000000000208004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p1:
          - "ffffffffffff0a000000000208004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - vsctl:
      hv1: |
        set Port bond other_config:lacp-fallback-ab=true
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        e2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
        p2:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - send:
      from: e1
      hex: "ffffffffffff0a000000000508004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - send:
      from: e2
      hex: "ffffffffffff0a000000000508004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p1:
          - "ffffffffffff0a000000000508004500002000010000401166ca0a0000010a00000200010002000c000064646464"
        p2:
          - "ffffffffffff0a000000000508004500002000010000401166ca0a0000010a00000200010002000c000064646464"
