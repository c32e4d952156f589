name: What each side of a ct action sees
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
      add-flow br0 'udp,tp_dst=1,actions=ct(table=1),resubmit(,1)'
      add-flow br0 'udp,tp_dst=2,actions=load:3->reg1[],ct(table=2),load:4->reg1[],ct(table=2)'
      add-flow br0 'udp,tp_dst=3,actions=ct(commit,nat(src=9.9.9.9)),2'
      add-flow br0 'udp,tp_dst=4,actions=ct(commit,table=1,nat(src=9.9.9.9)),4'
      add-flow br0 'udp,tp_dst=5,actions=clone(ct(commit,table=1,nat(src=9.9.9.9))),4'
      add-flow br0 'udp,tp_dst=6,actions=ct(table=3)'
      add-flow br0 'udp,tp_dst=7,actions=ct(table=4)'
      add-flow br0 'udp,tp_dst=8,actions=load:5->reg2[],ct(commit,zone=reg2[0..15],table=5,exec(move:udp_src[]->ct_mark[0..15],set_field:0x700000000/0xf00000000->ct_label))'
      add-flow br0 'udp,tp_dst=9,actions=ct(commit,table=6,nat(dst=9.9.9.9:99))'
      add-flow br0 'table=1,ct_state=+trk,actions=2'
      add-flow br0 'table=1,ct_state=-trk,actions=3'
      add-flow br0 'table=2,actions=output:reg1[]'
      add-flow br0 'table=3,actions=ct_clear,resubmit(,1)'
      add-flow br0 'table=4,actions=clone(ct_clear,resubmit(,1)),resubmit(,1)'
      add-flow br0 'table=5,udp,actions=move:ct_mark[]->ip_src[],move:ct_label[32..47]->udp_src[],move:ct_zone[]->udp_dst[],2'
      add-flow br0 'table=6,ip,ct_state=+trk+new,actions=resubmit(,7,ct)'
      add-flow br0 'table=7,udp,nw_dst=10.0.0.2,tp_dst=9,actions=2'
      add-flow br0 'table=7,priority=1,actions=3'
steps:
  - name: the rest of the list is untracked
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
  - name: registers cross ct
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
  - name: nat without a table changes the packet
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040115eb9090909090a00000203e80003000c010770696e67"
  - name: nat with a table changes the rest too
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040115eb9090909090a00000203e80004000c010670696e67"
        p4:
          - "0a00000000020a00000000010800450000200001000040115eb9090909090a00000203e80004000c010670696e67"
  - name: nat stays within a clone
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040115eb9090909090a00000203e80005000c010570696e67"
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
  - name: ct_clear
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
  - name: a clone keeps the state of its caller
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
  - name: mark and label from fields
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80008000c091370696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116ce3000003e80a00000200070005000c131070696e67"
  - name: resubmit with the original tuple
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80009000c091270696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040115eba0a0000010909090903e80063000c00a870696e67"
