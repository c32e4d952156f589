name: all, indirect, fast-failover and one-bucket select groups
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
      add-group br0 'group_id=1,type=all,bucket=actions=mod_nw_src:1.1.1.1,2,bucket=actions=3'
      add-group br0 'group_id=2,type=indirect,bucket=actions=group:1'
      add-group br0 'group_id=3,type=ff,bucket=watch_port:9,actions=2,bucket=watch_port:4,actions=4'
      add-group br0 'group_id=4,type=select,bucket=weight:100,actions=3'
      add-flow br0 'udp,tp_dst=1,actions=group:1'
      add-flow br0 'udp,tp_dst=2,actions=group:2'
      add-flow br0 'udp,tp_dst=3,actions=group:3'
      add-flow br0 'udp,tp_dst=4,actions=group:4'
steps:
  - name: "p1: UDP to 10.0.0.2:1"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c00001000c784170696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a00000294c00001000c804070696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c00001000c784170696e67"
  - name: "p1: UDP to 10.0.0.2:2"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c10002000c783f70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a00000294c10002000c803e70696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c10002000c783f70696e67"
  - name: "p1: UDP to 10.0.0.2:3"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c20003000c783d70696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c20003000c783d70696e67"
  - name: "p1: UDP to 10.0.0.2:4"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c30004000c783b70696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000294c30004000c783b70696e67"
