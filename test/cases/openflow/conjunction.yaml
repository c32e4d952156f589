name: Conjunctive matches, shared clauses, and the fall to a lower priority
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
      add-flow br0 'priority=50,udp,nw_src=1.1.1.1,actions=conjunction(1,1/2),conjunction(2,1/3)'
      add-flow br0 'priority=50,udp,nw_src=2.2.2.2,actions=conjunction(1,1/2)'
      add-flow br0 'priority=50,udp,tp_dst=10,actions=conjunction(1,2/2)'
      add-flow br0 'priority=50,udp,tp_dst=20,actions=conjunction(2,2/3)'
      add-flow br0 'priority=50,udp,nw_ttl=9,actions=conjunction(2,3/3)'
      add-flow br0 'priority=50,conj_id=1,ip,actions=2'
      add-flow br0 'priority=50,conj_id=2,ip,actions=3'
      add-flow br0 'priority=60,udp,nw_src=2.2.2.2,nw_ttl=9,actions=drop'
      add-flow br0 'priority=1,actions=4'
steps:
  - name: "p1: UDP to 10.0.0.2:10 src=1.1.1.1 ttl=9"
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000911a5c9010101010a000002b8af000a000c5c4870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a0000000001080045000020000100000911a5c9010101010a000002b8af000a000c5c4870696e67"
  - name: "p1: UDP to 10.0.0.2:20 src=1.1.1.1 ttl=9"
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000911a5c9010101010a000002b8b00014000c5c3d70696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a0000000001080045000020000100000911a5c9010101010a000002b8b00014000c5c3d70696e67"
  - name: "p1: UDP to 10.0.0.2:10 src=1.1.1.1 ttl=64"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000040116ec9010101010a000002b8b1000a000c5c4670696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a000002b8b1000a000c5c4670696e67"
  - name: "p1: UDP to 10.0.0.2:20 src=1.1.1.1 ttl=64"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000040116ec9010101010a000002b8b20014000c5c3b70696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a000002b8b20014000c5c3b70696e67"
  - name: "p1: UDP to 10.0.0.2:10 src=2.2.2.2 ttl=9"
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000911a3c7020202020a000002b8b3000a000c5a4270696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.2:20 src=2.2.2.2 ttl=9"
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000911a3c7020202020a000002b8b40014000c5a3770696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.2:10 src=2.2.2.2 ttl=64"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000040116cc7020202020a000002b8b5000a000c5a4070696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116cc7020202020a000002b8b5000a000c5a4070696e67"
  - name: "p1: UDP to 10.0.0.2:20 src=2.2.2.2 ttl=64"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000040116cc7020202020a000002b8b60014000c5a3570696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a00000000010800450000200001000040116cc7020202020a000002b8b60014000c5a3570696e67"
  - name: "p1: UDP to 10.0.0.2:10 src=3.3.3.3 ttl=9"
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000911a1c5030303030a000002b8b7000a000c583c70696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a0000000001080045000020000100000911a1c5030303030a000002b8b7000a000c583c70696e67"
  - name: "p1: UDP to 10.0.0.2:20 src=3.3.3.3 ttl=9"
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000911a1c5030303030a000002b8b80014000c583170696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a0000000001080045000020000100000911a1c5030303030a000002b8b80014000c583170696e67"
  - name: "p1: UDP to 10.0.0.2:10 src=3.3.3.3 ttl=64"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000040116ac5030303030a000002b8b9000a000c583a70696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a00000000010800450000200001000040116ac5030303030a000002b8b9000a000c583a70696e67"
  - name: "p1: UDP to 10.0.0.2:20 src=3.3.3.3 ttl=64"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000200001000040116ac5030303030a000002b8ba0014000c582f70696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a00000000010800450000200001000040116ac5030303030a000002b8ba0014000c582f70696e67"
