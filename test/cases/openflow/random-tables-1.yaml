name: Random overlapping flows in three tables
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
      add-flow br0 'table=0,priority=462,tcp,nw_src=10.1.0.0/16,in_port=2,tp_dst=5/3,actions=resubmit(,1),mod_nw_src:10.0.0.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=538,tcp,nw_tos=0,tp_dst=2/6,actions=clone(resubmit(,1)),output:4,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=918,tcp,nw_src=10.0.0.0/16,tp_dst=5/3,actions=clone(resubmit(,1)),output:3,dec_ttl'
      add-flow br0 'table=0,priority=414,udp,nw_tos=0,tp_dst=3/1,actions=resubmit(,1),output:3,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=151,udp,nw_src=10.0.0.0/24,tp_dst=5/65535,actions=output:4,output:4,clone(resubmit(,1))'
      add-flow br0 'table=0,priority=408,tcp,reg1=0/2,nw_tos=8,tp_dst=4/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],load:1->NXM_NX_REG0[0..1],clone(resubmit(,1))'
      add-flow br0 'table=0,priority=249,udp,nw_tos=0,in_port=2,nw_src=10.1.1.0/24,tp_dst=6/6,actions=clone(resubmit(,1)),output:3,output:4'
      add-flow br0 'table=0,priority=690,tcp,reg1=2/2,tp_dst=3/3,actions=clone(resubmit(,1)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:3'
      add-flow br0 'table=0,priority=316,udp,nw_tos=8,reg1=3/2,tp_dst=3/65535,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],resubmit(,1),load:2->NXM_NX_REG0[0..1]'
      add-flow br0 'table=0,priority=200,ip,in_port=2,reg1=3/1,actions=load:0->NXM_NX_REG1[0..1],clone(resubmit(,1)),dec_ttl'
      add-flow br0 'table=0,priority=567,udp,nw_tos=8,in_port=2,nw_src=10.1.0.0/16,tp_dst=5/3,actions=output:4,clone(resubmit(,1)),dec_ttl'
      add-flow br0 'table=0,priority=868,ip,nw_tos=8,actions=resubmit(,1),mod_nw_src:10.1.0.9,dec_ttl'
      add-flow br0 'table=0,priority=327,ip,nw_src=10.0.0.0/24,in_port=1,nw_tos=0,actions=clone(resubmit(,1)),dec_ttl,output:3'
      add-flow br0 'table=0,priority=934,ip,nw_src=10.1.0.0/16,actions=output:2,resubmit(,1),dec_ttl'
      add-flow br0 'table=1,priority=911,tcp,in_port=1,reg1=3/1,tp_dst=6/6,actions=resubmit(,2),dec_ttl,load:1->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=117,tcp,nw_tos=8,in_port=1,reg1=3/2,tp_dst=0/1,actions=output:3,clone(resubmit(,2)),output:3'
      add-flow br0 'table=1,priority=353,tcp,reg1=3/3,nw_tos=8,nw_src=10.1.1.0/16,tp_dst=0/3,actions=output:3,clone(resubmit(,2)),output:3'
      add-flow br0 'table=1,priority=809,udp,nw_tos=8,in_port=1,tp_dst=0/1,actions=resubmit(,2),output:4,dec_ttl'
      add-flow br0 'table=1,priority=515,tcp,reg0=1/1,nw_tos=8,nw_src=10.1.1.0/24,tp_dst=6/3,actions=mod_nw_src:10.1.0.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],clone(resubmit(,2))'
      add-flow br0 'table=1,priority=953,ip,nw_tos=0,in_port=2,nw_src=10.1.0.0/16,actions=resubmit(,2),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],load:0->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=696,ip,reg0=3/1,nw_src=10.1.0.0/24,in_port=2,actions=dec_ttl,output:4,resubmit(,2)'
      add-flow br0 'table=1,priority=957,ip,reg1=1/3,nw_tos=0,nw_src=10.1.1.0/16,actions=mod_nw_src:10.0.1.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],clone(resubmit(,2))'
      add-flow br0 'table=1,priority=201,tcp,reg1=0/3,in_port=2,tp_dst=4/6,actions=resubmit(,2),mod_nw_src:10.0.1.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=770,udp,nw_src=10.1.0.0/24,nw_tos=0,reg0=3/2,tp_dst=1/3,actions=load:3->NXM_NX_REG0[0..1],output:2,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=687,tcp,nw_tos=8,nw_src=10.1.1.0/24,reg1=3/2,tp_dst=3/65535,actions=clone(resubmit(,2)),load:3->NXM_NX_REG1[0..1],load:3->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=816,ip,nw_src=10.0.1.0/24,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:4,resubmit(,2)'
      add-flow br0 'table=1,priority=86,ip,nw_tos=8,reg0=3/1,actions=output:3,mod_nw_src:10.1.0.9,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=959,tcp,in_port=1,nw_src=10.1.0.0/16,nw_tos=0,tp_dst=3/3,actions=load:3->NXM_NX_REG0[0..1],resubmit(,2),load:3->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=387,udp,nw_src=10.0.0.0/24,nw_tos=0,in_port=2,tp_dst=5/65535,actions=mod_nw_src:10.0.1.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=829,ip,in_port=2,actions=mod_nw_src:10.0.1.9,output:3'
      add-flow br0 'table=2,priority=499,tcp,nw_src=10.1.1.0/16,in_port=1,nw_tos=0,tp_dst=5/3,actions=dec_ttl,output:3'
      add-flow br0 'table=2,priority=457,tcp,reg1=3/2,tp_dst=5/65535,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],mod_nw_src:10.0.1.9'
      add-flow br0 'table=2,priority=556,tcp,nw_tos=8,in_port=1,tp_dst=2/65535,actions=mod_nw_src:10.1.1.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=481,udp,nw_tos=0,reg1=2/2,tp_dst=7/1,actions=output:4,dec_ttl'
      add-flow br0 'table=2,priority=107,tcp,nw_src=10.1.0.0/24,reg1=0/2,nw_tos=0,tp_dst=7/3,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=438,tcp,nw_tos=8,tp_dst=5/65535,actions=load:1->NXM_NX_REG1[0..1],dec_ttl'
      add-flow br0 'table=2,priority=494,tcp,nw_tos=0,tp_dst=0/65535,actions=output:3,output:2'
      add-flow br0 'table=2,priority=222,tcp,nw_src=10.0.1.0/24,tp_dst=0/3,actions=output:3,mod_nw_src:10.1.0.9'
      add-flow br0 'table=2,priority=84,udp,reg1=0/1,tp_dst=5/3,actions=dec_ttl,dec_ttl'
      add-flow br0 'table=2,priority=187,tcp,in_port=2,tp_dst=0/65535,actions=output:2,dec_ttl'
      add-flow br0 'table=2,priority=986,ip,nw_tos=8,actions=dec_ttl,mod_nw_src:10.0.0.9'
      add-flow br0 'table=2,priority=248,ip,in_port=2,reg0=0/3,actions=output:4,mod_nw_src:10.0.1.9'
steps:
  - name: "p2: TCP S to 10.0.0.3:1 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c70a0101050a000003815c0001000003e80000000050022000f5940000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a000003815c0001000003e80000000050022000f5910000"
  - name: "p1: UDP to 10.0.0.3:0 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a000003815d0000000c8a9f70696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004500002000010000401165c40a0101050a000003815d0000000c8a9f70696e67"
  - name: "p1: TCP S to 10.0.0.3:4 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c70a0101050a000003815e0004000003e80000000050022000f58f0000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004500002800010000400665c70a0101050a000003815e0004000003e80000000050022000f58f0000"
  - name: "p2: UDP to 10.0.0.3:3 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bd0a0000050a000003815f0003000c8b9b70696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:4 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a00000381600004000003e80000000050022000f68e0000"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:0 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401166c50a0000050a00000381610000000c8b9c70696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:1 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bc0a0101050a00000381620001000c8a9970696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002000010000401165bc0a0101050a00000381620001000c8a9970696e67"
  - name: "p1: TCP S to 10.0.0.3:5 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666c00a0000050a00000381630005000003e80000000050022000f68a0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400666c00a0000050a00000381630005000003e80000000050022000f68a0000"
  - name: "p2: TCP S to 10.0.0.3:5 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666bf0a0100050a00000381640005000003e80000000050022000f6880000"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:5 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665bf0a0101050a00000381650005000003e80000000050022000f5870000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002800010000400665bf0a0101050a00000381650005000003e80000000050022000f5870000"
  - name: "p1: TCP S to 10.0.0.3:2 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a00000381660002000003e80000000050022000f68a0000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002800010000400666c80a0000050a00000381660002000003e80000000050022000f68a0000"
  - name: "p1: UDP to 10.0.0.3:7 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bc0a0101050a00000381670007000c8a8e70696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002000010000401165bc0a0101050a00000381670007000c8a8e70696e67"
  - name: "p2: TCP S to 10.0.0.3:4 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c70a0100050a00000381680004000003e80000000050022000f6850000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a00000381680004000003e80000000050022000f5820000"
  - name: "p2: UDP to 10.0.0.3:3 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bd0a0001050a00000381690003000c8a9170696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004508002000010000401165bd0a0001050a00000381690003000c8a9170696e67"
  - name: "p1: UDP to 10.0.0.3:5 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bd0a0000050a000003816a0005000c8b8e70696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:1 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400665c00a0001050a000003816b0001000003e80000000050022000f5860000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004508002800010000400665c00a0001050a000003816b0001000003e80000000050022000f5860000"
        p4:
          - "0a00000000030a000000000208004508002800010000400665c00a0001050a000003816b0001000003e80000000050022000f5860000"
  - name: "p2: UDP to 10.0.0.3:7 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401166c40a0100050a000003816c0007000c8b8970696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401165c10a0001090a000003816c0007000c8a8670696e67"
  - name: "p1: TCP S to 10.0.0.3:1 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665bf0a0101050a000003816d0001000003e80000000050022000f5830000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002800010000400665bf0a0101050a000003816d0001000003e80000000050022000f5830000"
  - name: "p1: UDP to 10.0.0.3:7 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a000003816e0007000c8b8870696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a000003816e0007000c8b8870696e67"
  - name: "p2: TCP S to 10.0.0.3:5 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a000003816f0005000003e80000000050022000f67e0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a000003816f0005000003e80000000050022000f57a0000"
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a000003816f0005000003e80000000050022000f67e0000"
  - name: "p1: TCP S to 10.0.0.3:1 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381700001000003e80000000050022000f5810000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381700001000003e80000000050022000f5810000"
        p4:
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381700001000003e80000000050022000f5810000"
  - name: "p1: TCP S to 10.0.0.3:7 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381710007000003e80000000050022000f57a0000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381710007000003e80000000050022000f57a0000"
  - name: "p2: TCP S to 10.0.0.3:1 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c70a0101050a00000381720001000003e80000000050022000f57e0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a00000381720001000003e80000000050022000f57b0000"
  - name: "p1: TCP S to 10.0.0.3:5 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381730005000003e80000000050022000f57a0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381730005000003e80000000050022000f57a0000"
        p4:
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000381730005000003e80000000050022000f57a0000"
  - name: "p1: UDP to 10.0.0.3:5 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a00000381740005000c8b8470696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a00000381740005000c8b8470696e67"
  - name: "p2: TCP S to 10.0.0.3:3 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c80a0001050a00000381750003000003e80000000050022000f57a0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a00000381750003000003e80000000050022000f5760000"
        p4:
          - "0a00000000030a000000000208004500002800010000400665c80a0001050a00000381750003000003e80000000050022000f57a0000"
          - "0a00000000030a000000000208004500002800010000400665c80a0001050a00000381750003000003e80000000050022000f57a0000"
  - name: "p1: TCP S to 10.0.0.3:4 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c70a0101050a00000381760004000003e80000000050022000f5770000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004500002800010000400665c70a0101050a00000381760004000003e80000000050022000f5770000"
  - name: "p1: TCP S to 10.0.0.3:6 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a00000381770006000003e80000000050022000f5750000"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:1 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a00000381780001000c8b8470696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a00000381780001000c8b8470696e67"
  - name: "p2: TCP S to 10.0.0.3:2 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666c00a0000050a00000381790002000003e80000000050022000f6770000"
    expect:
      frames: {}
