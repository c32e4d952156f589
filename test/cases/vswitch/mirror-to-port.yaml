name: SPAN by source port, then of everything with a snap length
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
      -- --id=@s get Port p1 -- --id=@o get Port p4 -- --id=@m create Mirror name=m select_src_port=@s output_port=@o -- set Bridge br0 mirrors=@m
steps:
  - name: "p1: echo to 10.0.0.2"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002400010000400166d60a0000010a000002080037f2b3fc00010001020304050607"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002400010000400166d60a0000010a000002080037f2b3fc00010001020304050607"
        p3:
          - "0a00000000020a000000000108004500002400010000400166d60a0000010a000002080037f2b3fc00010001020304050607"
        p4:
          - "0a00000000020a000000000108004500002400010000400166d60a0000010a000002080037f2b3fc00010001020304050607"
  - name: "p2: echo reply to 10.0.0.1"
    send:
      from: p2
      hex: "0a00000000010a000000000208004500002400010000400166d60a0000020a00000100003ff2b3fc00010001020304050607"
    expect:
      frames:
        p1:
          - "0a00000000010a000000000208004500002400010000400166d60a0000020a00000100003ff2b3fc00010001020304050607"
  - name: "p4: from the mirror port"
    send:
      from: p4
      hex: "0a00000000010a000000000488b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames: {}
  - vsctl:
      hv1: |
        set Mirror m select_all=true snaplen=30
  - name: "p2: mirrored short"
    send:
      from: p2
      hex: "0a00000000010a000000000288b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames:
        p1:
          - "0a00000000010a000000000288b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
        p4:
          - "0a00000000010a000000000288b57061796c6f61642d7061796c6f61642d"
