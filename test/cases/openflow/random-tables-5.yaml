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
      add-flow br0 'table=0,priority=986,udp,reg0=1/2,nw_tos=8,in_port=2,tp_dst=6/3,actions=load:0->NXM_NX_REG1[0..1],resubmit(,1),load:0->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=967,udp,nw_src=10.1.1.0/24,tp_dst=6/6,actions=output:4,output:2,clone(resubmit(,1))'
      add-flow br0 'table=0,priority=257,tcp,nw_src=10.1.1.0/16,reg1=0/3,nw_tos=0,tp_dst=5/1,actions=dec_ttl,output:2,resubmit(,1)'
      add-flow br0 'table=0,priority=369,ip,nw_src=10.0.1.0/16,reg0=0/2,nw_tos=0,actions=resubmit(,1),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:4'
      add-flow br0 'table=0,priority=26,udp,reg0=3/1,tp_dst=3/65535,actions=output:2,mod_nw_src:10.0.0.9,clone(resubmit(,1))'
      add-flow br0 'table=0,priority=963,udp,nw_tos=0,nw_src=10.0.1.0/16,tp_dst=5/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:4,resubmit(,1)'
      add-flow br0 'table=0,priority=486,ip,reg0=1/2,in_port=1,actions=load:0->NXM_NX_REG0[0..1],resubmit(,1),output:4'
      add-flow br0 'table=0,priority=403,tcp,reg1=3/1,in_port=1,tp_dst=6/6,actions=dec_ttl,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],resubmit(,1)'
      add-flow br0 'table=0,priority=15,ip,reg1=2/3,in_port=1,nw_tos=0,actions=mod_nw_src:10.1.1.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],clone(resubmit(,1))'
      add-flow br0 'table=0,priority=316,ip,nw_src=10.1.0.0/24,actions=mod_nw_src:10.0.0.9,dec_ttl,resubmit(,1)'
      add-flow br0 'table=0,priority=434,udp,reg0=3/3,tp_dst=3/3,actions=output:3,clone(resubmit(,1)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=37,tcp,nw_tos=8,tp_dst=2/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:4,resubmit(,1)'
      add-flow br0 'table=0,priority=303,tcp,in_port=2,tp_dst=4/65535,actions=clone(resubmit(,1)),load:1->NXM_NX_REG1[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=545,udp,in_port=1,nw_tos=8,tp_dst=4/1,actions=resubmit(,1),load:1->NXM_NX_REG0[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=395,udp,nw_src=10.1.0.0/24,in_port=1,tp_dst=6/65535,actions=mod_nw_src:10.0.1.9,resubmit(,2),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=585,udp,in_port=2,tp_dst=5/3,actions=dec_ttl,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],resubmit(,2)'
      add-flow br0 'table=1,priority=545,udp,nw_src=10.0.1.0/16,tp_dst=7/1,actions=resubmit(,2),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],mod_nw_src:10.0.0.9'
      add-flow br0 'table=1,priority=211,ip,nw_src=10.0.0.0/16,in_port=2,actions=resubmit(,2),output:3,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=431,tcp,reg0=0/2,tp_dst=3/65535,actions=clone(resubmit(,2)),dec_ttl,load:0->NXM_NX_REG0[0..1]'
      add-flow br0 'table=1,priority=831,udp,nw_tos=0,tp_dst=3/65535,actions=output:4,resubmit(,2),dec_ttl'
      add-flow br0 'table=1,priority=777,udp,in_port=1,reg0=0/1,tp_dst=2/65535,actions=output:3,output:3,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=921,ip,in_port=1,nw_src=10.0.0.0/24,actions=output:3,clone(resubmit(,2)),load:2->NXM_NX_REG0[0..1]'
      add-flow br0 'table=1,priority=563,udp,nw_src=10.0.1.0/16,tp_dst=7/6,actions=clone(resubmit(,2)),output:3,dec_ttl'
      add-flow br0 'table=1,priority=437,ip,reg1=1/2,nw_src=10.0.0.0/24,in_port=2,actions=resubmit(,2),mod_nw_src:10.1.0.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=475,tcp,nw_src=10.1.1.0/24,nw_tos=0,reg1=3/1,tp_dst=7/3,actions=resubmit(,2),dec_ttl,load:2->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=591,udp,nw_src=10.1.1.0/16,nw_tos=8,reg0=0/1,tp_dst=7/65535,actions=load:0->NXM_NX_REG1[0..1],resubmit(,2),mod_nw_src:10.0.1.9'
      add-flow br0 'table=1,priority=543,udp,in_port=1,reg1=2/3,tp_dst=4/65535,actions=resubmit(,2),output:3,output:3'
      add-flow br0 'table=1,priority=850,ip,nw_tos=8,actions=dec_ttl,output:1,resubmit(,2)'
      add-flow br0 'table=2,priority=500,tcp,nw_src=10.0.1.0/24,tp_dst=2/65535,actions=output:4,output:3'
      add-flow br0 'table=2,priority=18,tcp,in_port=1,nw_src=10.1.1.0/24,nw_tos=8,tp_dst=1/3,actions=mod_nw_src:10.1.0.9,load:3->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=13,ip,nw_src=10.0.0.0/24,reg1=3/2,actions=output:3,load:2->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=716,udp,nw_src=10.0.0.0/24,tp_dst=0/6,actions=mod_nw_src:10.0.0.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=30,udp,in_port=2,nw_src=10.0.0.0/16,tp_dst=0/3,actions=dec_ttl,mod_nw_src:10.0.0.9'
      add-flow br0 'table=2,priority=199,tcp,nw_tos=0,nw_src=10.0.0.0/24,reg0=2/1,tp_dst=1/65535,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],dec_ttl'
      add-flow br0 'table=2,priority=557,tcp,reg0=1/2,tp_dst=4/65535,actions=output:1,dec_ttl'
      add-flow br0 'table=2,priority=497,tcp,reg1=2/3,nw_src=10.1.1.0/16,tp_dst=0/65535,actions=output:2,mod_nw_src:10.0.0.9'
      add-flow br0 'table=2,priority=920,ip,nw_src=10.1.0.0/24,actions=dec_ttl,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=749,udp,nw_tos=0,reg1=0/2,tp_dst=3/65535,actions=mod_nw_src:10.0.1.9,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=205,tcp,nw_src=10.1.1.0/24,tp_dst=4/3,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=691,ip,in_port=1,actions=output:3,output:3'
      add-flow br0 'table=2,priority=67,udp,reg1=2/1,tp_dst=3/1,actions=load:2->NXM_NX_REG1[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=538,udp,nw_tos=0,in_port=2,reg1=2/3,tp_dst=6/6,actions=dec_ttl,dec_ttl'
steps:
  - name: "p2: TCP S to 10.0.0.3:4 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a0000039d890004000003e80000000050022000da650000"
    expect:
      frames:
        p1:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000039d890004000003e80000000050022000da650000"
        p4:
          - "0a00000000030a0000000002080045000028000100003f0667c30a0100090a0000039d890004000003e80000000050022000da600000"
  - name: "p2: TCP S to 10.0.0.3:2 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c70a0100050a0000039d8a0002000003e80000000050022000da650000"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:1 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039d8b0001000c6f7170696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039d8b0001000c6f7170696e67"
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039d8b0001000c6f7170696e67"
  - name: "p2: TCP S to 10.0.0.3:5 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c70a0100050a0000039d8c0005000003e80000000050022000da600000"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:4 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a0000039d8d0004000003e80000000050022000da610000"
    expect:
      frames:
        p1:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000039d8d0004000003e80000000050022000da610000"
        p4:
          - "0a00000000030a0000000002080045000028000100003f0667c30a0100090a0000039d8d0004000003e80000000050022000da5c0000"
  - name: "p1: TCP S to 10.0.0.3:5 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666c00a0000050a0000039d8e0005000003e80000000050022000da5f0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400666c00a0000050a0000039d8e0005000003e80000000050022000da5f0000"
          - "0a00000000030a000000000108004508002800010000400666c00a0000050a0000039d8e0005000003e80000000050022000da5f0000"
          - "0a00000000030a000000000108004508002800010000400666c00a0000050a0000039d8e0005000003e80000000050022000da5f0000"
        p4:
          - "0a00000000030a000000000108004508002800010000400666c00a0000050a0000039d8e0005000003e80000000050022000da5f0000"
  - name: "p1: TCP S to 10.0.0.3:5 src=10.1.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c70a0100050a0000039d8f0005000003e80000000050022000da5d0000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002800010000400666c70a0100050a0000039d8f0005000003e80000000050022000da5d0000"
  - name: "p2: UDP to 10.0.0.3:4 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c40a0101050a0000039d900004000c6e6870696e67"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:4 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bd0a0001050a0000039d910004000c6e6870696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:3 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a0000039d920003000003e80000000050022000d95d0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a0000039d920003000003e80000000050022000d95d0000"
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a0000039d920003000003e80000000050022000d95d0000"
        p4:
          - "0a00000000030a0000000001080045000028000100003f0666c80a0001050a0000039d920003000003e80000000050022000d95d0000"
  - name: "p2: UDP to 10.0.0.3:5 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c50a0001050a0000039d930005000c6e6570696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004500002000010000401165c50a0001050a0000039d930005000c6e6570696e67"
  - name: "p2: UDP to 10.0.0.3:1 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bd0a0001050a0000039d940001000c6e6870696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:0 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a0000039d950000000c6e6770696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401165c40a0101050a0000039d950000000c6e6770696e67"
  - name: "p2: TCP S to 10.0.0.3:4 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666bf0a0100050a0000039d960004000003e80000000050022000da570000"
    expect:
      frames:
        p1:
          - "0a00000000030a0000000002080045080028000100003e0668bc0a0000090a0000039d960004000003e80000000050022000da540000"
          - "0a00000000030a0000000002080045080028000100003e0668bc0a0000090a0000039d960004000003e80000000050022000da540000"
  - name: "p2: TCP S to 10.0.0.3:6 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c70a0100050a0000039d970006000003e80000000050022000da540000"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:5 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d980005000c6f6070696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d980005000c6f6070696e67"
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d980005000c6f6070696e67"
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d980005000c6f6070696e67"
        p4:
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d980005000c6f6070696e67"
  - name: "p1: UDP to 10.0.0.3:2 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bc0a0100050a0000039d990002000c6f6170696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:5 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bc0a0100050a0000039d9a0005000c6f5d70696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a0000000001080045080020000100003e1168bc0a0100050a0000039d9a0005000c6f5d70696e67"
  - name: "p2: UDP to 10.0.0.3:1 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bc0a0100050a0000039d9b0001000c6f6070696e67"
    expect:
      frames:
        p1:
          - "0a00000000030a0000000002080045080020000100003e1168b90a0000090a0000039d9b0001000c6f5d70696e67"
  - name: "p1: UDP to 10.0.0.3:3 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c50a0001050a0000039d9c0003000c6e5e70696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401165c50a0001050a0000039d9c0003000c6e5e70696e67"
          - "0a00000000030a000000000108004500002000010000401165c50a0001050a0000039d9c0003000c6e5e70696e67"
  - name: "p1: UDP to 10.0.0.3:3 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bc0a0101050a0000039d9d0003000c6e5c70696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a0000000001080045080020000100003f1166bc0a0101050a0000039d9d0003000c6e5c70696e67"
          - "0a00000000030a0000000001080045080020000100003f1166bc0a0101050a0000039d9d0003000c6e5c70696e67"
        p4:
          - "0a00000000030a0000000001080045080020000100003f1166bc0a0101050a0000039d9d0003000c6e5c70696e67"
  - name: "p1: UDP to 10.0.0.3:7 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d9e0007000c6f5870696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d9e0007000c6f5870696e67"
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d9e0007000c6f5870696e67"
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d9e0007000c6f5870696e67"
        p4:
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a0000039d9e0007000c6f5870696e67"
  - name: "p2: TCP S to 10.0.0.3:5 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c80a0001050a0000039d9f0005000003e80000000050022000d94e0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c80a0001050a0000039d9f0005000003e80000000050022000d94e0000"
        p4:
          - "0a00000000030a000000000208004500002800010000400665c80a0001050a0000039d9f0005000003e80000000050022000d94e0000"
  - name: "p2: UDP to 10.0.0.3:7 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c40a0101050a0000039da00007000c6e5570696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a0000039da00007000c6e5570696e67"
  - name: "p1: TCP S to 10.0.0.3:1 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666bf0a0100050a0000039da10001000003e80000000050022000da4f0000"
    expect:
      frames:
        p4:
          - "0a00000000030a0000000001080045080028000100003e0668bf0a0100050a0000039da10001000003e80000000050022000da4f0000"
  - name: "p2: TCP S to 10.0.0.3:5 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666c00a0000050a0000039da20005000003e80000000050022000da4b0000"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:0 src=10.1.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c40a0100050a0000039da30000000c6f5970696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401166c40a0100050a0000039da30000000c6f5970696e67"
  - name: "p1: UDP to 10.0.0.3:5 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a0000039da40005000c6e5370696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401165c40a0101050a0000039da40005000c6e5370696e67"
  - name: "p1: UDP to 10.0.0.3:2 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da50002000c6f5670696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da50002000c6f5670696e67"
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da50002000c6f5670696e67"
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da50002000c6f5670696e67"
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da50002000c6f5670696e67"
  - name: "p1: UDP to 10.0.0.3:6 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da60006000c6f5170696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da60006000c6f5170696e67"
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da60006000c6f5170696e67"
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da60006000c6f5170696e67"
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a0000039da60006000c6f5170696e67"
