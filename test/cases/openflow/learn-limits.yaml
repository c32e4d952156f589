name: When a learned flow takes effect, its limit, and delete_learned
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
      add-flow br0 'udp,tp_dst=1,actions=learn(table=1,cookie=7,limit=2,result_dst=reg0[0],delete_learned,eth_type=0x800,ip_src,load:ip_src[]->ip_dst[],output:in_port[]),resubmit(,2)'
      add-flow br0 'udp,tp_dst=2,actions=resubmit(,1)'
      add-flow br0 'udp,tp_dst=3,actions=learn(table=3,eth_type=0x800,ip_src,load:3->reg0[]),load:2->reg0[],resubmit(,3),output:reg0[]'
      add-flow br0 'table=2,reg0=1,actions=2'
      add-flow br0 'table=2,reg0=0,actions=3'
steps:
  - name: learn 10.0.0.1
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
  - name: learn 10.0.0.3
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166c80a0000030a00000203e80001000c091870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166c80a0000030a00000203e80001000c091870696e67"
  - name: learn 10.0.0.4
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166c70a0000040a00000203e80001000c091770696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166c70a0000040a00000203e80001000c091770696e67"
  - name: learn 10.0.0.1
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
  - name: from 10.0.0.1
    send:
      from: p4
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
    expect:
      frames:
        p1:
          - "0a00000000020a000000000108004500002000010000401166cb0a0000010a00000103e80002000c091a70696e67"
  - name: from 10.0.0.4
    send:
      from: p4
      hex: "0a00000000020a000000000108004500002000010000401166c70a0000040a00000203e80002000c091670696e67"
    expect:
      frames: {}
  - ofctl:
      hv1: |
        del-flows br0 table=0,udp,tp_dst=1
  - name: after the learning flow is deleted
    send:
      from: p4
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
    expect:
      frames: {}
  - name: the packet that learns
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
  - name: the next packet
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
