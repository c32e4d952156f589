name: What crosses a patch port
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
      add-br br1 -- set-fail-mode br1 secure
      add-port br1 p5 -- set Interface p5 ofport_request=5
      add-port br1 p6 -- set Interface p6 ofport_request=6
      add-port br0 to1 -- set Interface to1 type=patch options:peer=to0 ofport_request=10
      add-port br1 to0 -- set Interface to0 type=patch options:peer=to1 ofport_request=11
      add-port br0 loose -- set Interface loose type=patch options:peer=nowhere ofport_request=12
    ofctl: |
      add-flow br0 'udp,tp_dst=1,actions=load:1->reg0[],set_field:1->metadata,set_field:1->tun_id,10'
      add-flow br0 'udp,tp_dst=2,actions=set_field:1->pkt_mark,10'
      add-flow br0 'udp,tp_dst=3,actions=10,2'
      add-flow br0 'udp,tp_dst=4,actions=10,2'
      add-flow br0 'udp,tp_dst=5,actions=ct(table=1)'
      add-flow br0 'udp,tp_dst=6,actions=2,10'
      add-flow br0 'udp,tp_dst=7,actions=push:ip_dst[],10'
      add-flow br0 'udp,tp_dst=8,actions=12,2'
      add-flow br0 'udp,tp_dst=9,actions=10,2'
      add-flow br0 'udp,tp_dst=10,actions=flood'
      add-flow br0 'table=1,actions=10'
      add-flow br0 'priority=40000,in_port=10,actions=in_port'
      add-flow br1 'udp,tp_dst=1,reg0=0,metadata=0,tun_id=0,in_port=11,actions=5'
      add-flow br1 'udp,tp_dst=2,pkt_mark=1,actions=5'
      add-flow br1 'udp,tp_dst=3,actions=mod_nw_src:1.1.1.1,write_actions(output:5)'
      add-flow br1 'udp,tp_dst=4,actions=5,exit'
      add-flow br1 'udp,tp_dst=5,ct_state=-trk,actions=5'
      add-flow br1 'udp,tp_dst=6,actions=in_port'
      add-flow br1 'udp,tp_dst=7,actions=pop:ip_src[],5'
      add-flow br1 'udp,tp_dst=9,actions=ct(commit,nat(src=9.9.9.9)),5'
      add-flow br1 'priority=1,actions=6'
steps:
  - name: registers do not
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
    expect:
      frames:
        p5:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
  - name: the packet mark does
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
    expect:
      frames:
        p5:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
  - name: changes on the far side stay there
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
        p5:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a00000203e80003000c111770696e67"
  - name: exit on the far side stays there
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
        p5:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
  - name: conntrack state does not
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
    expect:
      frames:
        p5:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
  - name: a loop beyond it spares earlier output
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
  - name: the stack does not
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
    expect:
      frames:
        p5:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
  - name: no peer
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80008000c091370696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80008000c091370696e67"
  - name: nat on the far side stays there
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80009000c091270696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80009000c091270696e67"
        p5:
          - "0a00000000020a00000000010800450000200001000040115eb9090909090a00000203e80009000c010170696e67"
  - name: flood
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000a000c091170696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000a000c091170696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000a000c091170696e67"
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000a000c091170696e67"
        p6:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000a000c091170696e67"
