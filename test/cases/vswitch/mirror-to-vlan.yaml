name: RSPAN of one VLAN
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 tag=10 -- set Interface p1 ofport_request=1
      add-port br0 p2 tag=10 -- set Interface p2 ofport_request=2
      add-port br0 p3 tag=20 -- set Interface p3 ofport_request=3
      add-port br0 p4 trunks=99 -- set Interface p4 ofport_request=4
      -- --id=@m create Mirror name=m select_all=true select_vlan=10 output_vlan=99 -- set Bridge br0 mirrors=@m
steps:
  - name: "p1: echo to 10.0.0.2"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002400010000400166d60a0000010a00000208002c08bfe600010001020304050607"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002400010000400166d60a0000010a00000208002c08bfe600010001020304050607"
        p4:
          - "0a00000000020a00000000018100006308004500002400010000400166d60a0000010a00000208002c08bfe600010001020304050607"
  - name: "p2: echo reply to 10.0.0.1"
    send:
      from: p2
      hex: "0a00000000010a000000000208004500002400010000400166d60a0000020a00000100003408bfe600010001020304050607"
    expect:
      frames:
        p1:
          - "0a00000000010a000000000208004500002400010000400166d60a0000020a00000100003408bfe600010001020304050607"
        p4:
          - "0a00000000010a00000000028100006308004500002400010000400166d60a0000020a00000100003408bfe600010001020304050607"
  - name: "p3: another VLAN"
    send:
      from: p3
      hex: "ffffffffffff0a000000000388b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames: {}
