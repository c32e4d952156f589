name: The exact depth and resubmit limits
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
      add-group br0 'group_id=1,type=indirect,bucket=actions=resubmit(,5)'
      add-flow br0 'udp,tp_dst=1,actions=load:0->reg0[],resubmit(,1)'
      add-flow br0 'udp,tp_dst=2,actions=load:1->reg0[],resubmit(,1)'
      add-flow br0 'udp,tp_dst=3,actions=load:2->reg0[],resubmit(,1)'
      add-flow br0 'udp,tp_dst=4,actions=load:3->reg0[],resubmit(,1)'
      add-flow br0 'udp,tp_dst=5,actions=resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),2'
      add-flow br0 'udp,tp_dst=6,actions=resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,3),2'
      add-flow br0 'udp,tp_dst=7,actions=resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),ct(table=4)'
      add-flow br0 'udp,tp_dst=8,actions=2,group:1'
      add-flow br0 'table=1,reg0=0,actions=load:1->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=1,actions=load:2->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=2,actions=load:3->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=3,actions=load:4->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=4,actions=load:5->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=5,actions=load:6->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=6,actions=load:7->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=7,actions=load:8->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=8,actions=load:9->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=9,actions=load:10->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=10,actions=load:11->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=11,actions=load:12->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=12,actions=load:13->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=13,actions=load:14->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=14,actions=load:15->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=15,actions=load:16->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=16,actions=load:17->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=17,actions=load:18->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=18,actions=load:19->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=19,actions=load:20->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=20,actions=load:21->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=21,actions=load:22->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=22,actions=load:23->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=23,actions=load:24->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=24,actions=load:25->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=25,actions=load:26->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=26,actions=load:27->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=27,actions=load:28->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=28,actions=load:29->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=29,actions=load:30->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=30,actions=load:31->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=31,actions=load:32->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=32,actions=load:33->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=33,actions=load:34->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=34,actions=load:35->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=35,actions=load:36->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=36,actions=load:37->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=37,actions=load:38->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=38,actions=load:39->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=39,actions=load:40->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=40,actions=load:41->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=41,actions=load:42->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=42,actions=load:43->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=43,actions=load:44->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=44,actions=load:45->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=45,actions=load:46->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=46,actions=load:47->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=47,actions=load:48->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=48,actions=load:49->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=49,actions=load:50->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=50,actions=load:51->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=51,actions=load:52->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=52,actions=load:53->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=53,actions=load:54->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=54,actions=load:55->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=55,actions=load:56->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=56,actions=load:57->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=57,actions=load:58->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=58,actions=load:59->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=59,actions=load:60->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=60,actions=load:61->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=61,actions=load:62->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=62,actions=load:63->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=63,actions=load:64->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=64,actions=load:65->reg0[],resubmit(,1)'
      add-flow br0 'table=1,reg0=65,actions=2'
      add-flow br0 'table=2,actions=resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3),resubmit(,3)'
      add-flow br0 'table=4,actions=resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),resubmit(,2),3'
      add-flow br0 'table=5,actions=group:1'
steps:
  - name: 65 resubmits to the same table
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
    expect:
      frames: {}
  - name: 64 resubmits to the same table
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
  - name: 63 resubmits to the same table
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
  - name: 62 resubmits to the same table
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
  - name: 4,096 resubmits
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
  - name: 4,097 resubmits
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
    expect:
      frames: {}
  - name: ct starts the count again
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
  - name: a loop of groups
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80008000c091370696e67"
    expect:
      frames: {}
