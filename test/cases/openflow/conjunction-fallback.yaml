name: What a complete conjunction finds
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
    ofctl: |
      add-flow br0 'priority=50,udp,tp_dst=1,actions=conjunction(1,1/2)'
      add-flow br0 'priority=50,udp,tp_src=1,actions=conjunction(1,2/2)'
      add-flow br0 'priority=40,udp,tp_dst=1,actions=3'
      add-flow br0 'priority=30,udp,tp_src=2,actions=conjunction(2,1/2)'
      add-flow br0 'priority=31,udp,tp_dst=2,actions=conjunction(2,2/2)'
      add-flow br0 'priority=30,conj_id=2,actions=2'
      add-flow br0 'priority=20,udp,tp_src=3,actions=conjunction(3,1/2)'
      add-flow br0 'priority=20,udp,tp_dst=3,actions=conjunction(3,2/2)'
      add-flow br0 'priority=5,conj_id=3,actions=2'
      add-flow br0 'priority=10,udp,nw_ttl=9,actions=3'
      add-flow br0 'priority=1,actions=4'
steps:
  - name: no flow for the ID
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010001000c0d0170696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010001000c0d0170696e67"
  - name: one clause hides no flow
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200070001000c0cfb70696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200070001000c0cfb70696e67"
  - name: clauses of different priorities
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200020002000c0cff70696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200020002000c0cff70696e67"
  - name: an ID flow of lower priority
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200030003000c0cfd70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200030003000c0cfd70696e67"
  - name: an ordinary flow above the ID flow
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000009119dca0a0000010a00000200030003000c0cfd70696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a00000000010800450000200001000009119dca0a0000010a00000200030003000c0cfd70696e67"
