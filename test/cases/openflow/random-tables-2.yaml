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
      add-flow br0 'table=0,priority=986,ip,reg1=2/1,nw_tos=0,nw_src=10.0.1.0/24,actions=load:1->NXM_NX_REG1[0..1],mod_nw_src:10.0.1.9,resubmit(,1)'
      add-flow br0 'table=0,priority=464,tcp,in_port=1,tp_dst=0/1,actions=mod_nw_src:10.0.0.9,clone(resubmit(,1)),output:2'
      add-flow br0 'table=0,priority=310,ip,nw_tos=8,in_port=1,actions=resubmit(,1),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:4'
      add-flow br0 'table=0,priority=600,udp,nw_src=10.0.1.0/24,nw_tos=0,tp_dst=4/1,actions=clone(resubmit(,1)),mod_nw_src:10.1.0.9,output:3'
      add-flow br0 'table=0,priority=894,udp,nw_src=10.0.1.0/16,nw_tos=0,tp_dst=7/1,actions=clone(resubmit(,1)),output:3,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=99,tcp,nw_tos=8,tp_dst=4/1,actions=load:2->NXM_NX_REG0[0..1],clone(resubmit(,1)),load:2->NXM_NX_REG0[0..1]'
      add-flow br0 'table=0,priority=538,udp,in_port=1,tp_dst=4/65535,actions=clone(resubmit(,1)),dec_ttl,mod_nw_src:10.1.1.9'
      add-flow br0 'table=0,priority=127,ip,in_port=1,actions=dec_ttl,dec_ttl,resubmit(,1)'
      add-flow br0 'table=0,priority=897,ip,nw_src=10.0.1.0/16,reg1=0/3,actions=resubmit(,1),output:3,load:0->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=783,tcp,reg1=0/2,nw_src=10.0.0.0/24,tp_dst=3/65535,actions=resubmit(,1),output:4,output:4'
      add-flow br0 'table=0,priority=811,tcp,nw_tos=0,nw_src=10.0.1.0/24,tp_dst=4/65535,actions=clone(resubmit(,1)),load:3->NXM_NX_REG0[0..1],output:3'
      add-flow br0 'table=0,priority=588,udp,reg0=1/2,tp_dst=6/65535,actions=resubmit(,1),output:4,load:2->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=957,udp,in_port=2,reg1=1/1,nw_tos=8,tp_dst=7/3,actions=resubmit(,1),output:4,dec_ttl'
      add-flow br0 'table=0,priority=923,udp,nw_tos=0,nw_src=10.0.1.0/16,in_port=2,tp_dst=1/6,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],load:1->NXM_NX_REG0[0..1],clone(resubmit(,1))'
      add-flow br0 'table=1,priority=185,tcp,reg0=1/3,tp_dst=0/6,actions=load:2->NXM_NX_REG0[0..1],resubmit(,2),output:3'
      add-flow br0 'table=1,priority=838,tcp,nw_src=10.1.0.0/24,reg1=0/3,tp_dst=3/1,actions=clone(resubmit(,2)),load:0->NXM_NX_REG1[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=832,tcp,nw_tos=8,nw_src=10.1.0.0/16,in_port=1,tp_dst=3/6,actions=output:1,resubmit(,2),mod_nw_src:10.1.1.9'
      add-flow br0 'table=1,priority=186,ip,nw_src=10.0.0.0/16,in_port=2,reg1=0/1,actions=mod_nw_src:10.0.0.9,dec_ttl,resubmit(,2)'
      add-flow br0 'table=1,priority=987,ip,in_port=1,reg0=0/2,actions=mod_nw_src:10.0.0.9,clone(resubmit(,2)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=939,tcp,reg0=3/3,nw_src=10.1.1.0/24,in_port=1,tp_dst=4/65535,actions=dec_ttl,output:3,resubmit(,2)'
      add-flow br0 'table=1,priority=736,tcp,in_port=2,reg1=2/2,tp_dst=0/3,actions=mod_nw_src:10.1.1.9,mod_nw_src:10.1.1.9,resubmit(,2)'
      add-flow br0 'table=1,priority=261,ip,in_port=1,nw_src=10.0.0.0/24,nw_tos=8,actions=resubmit(,2),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:3'
      add-flow br0 'table=1,priority=72,tcp,reg1=0/3,nw_src=10.1.1.0/16,in_port=2,tp_dst=2/65535,actions=output:3,output:3,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=817,ip,nw_tos=0,actions=output:3,resubmit(,2),output:4'
      add-flow br0 'table=1,priority=934,tcp,nw_tos=0,reg0=2/1,in_port=1,tp_dst=3/1,actions=output:4,output:2,resubmit(,2)'
      add-flow br0 'table=1,priority=481,udp,in_port=1,reg1=2/3,tp_dst=3/1,actions=clone(resubmit(,2)),output:3,dec_ttl'
      add-flow br0 'table=1,priority=989,tcp,nw_tos=0,in_port=2,reg0=1/1,tp_dst=7/6,actions=output:4,resubmit(,2),mod_nw_src:10.1.1.9'
      add-flow br0 'table=1,priority=533,udp,nw_tos=0,in_port=2,tp_dst=6/65535,actions=clone(resubmit(,2)),output:1,load:0->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=515,tcp,nw_src=10.0.0.0/16,nw_tos=8,in_port=2,tp_dst=0/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],dec_ttl'
      add-flow br0 'table=2,priority=981,udp,reg0=3/2,tp_dst=2/1,actions=mod_nw_src:10.1.1.9,output:1'
      add-flow br0 'table=2,priority=235,tcp,in_port=2,tp_dst=1/6,actions=load:0->NXM_NX_REG1[0..1],output:4'
      add-flow br0 'table=2,priority=699,tcp,nw_tos=0,reg0=1/2,tp_dst=0/3,actions=output:2,output:2'
      add-flow br0 'table=2,priority=363,ip,in_port=2,nw_tos=8,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],mod_nw_src:10.1.1.9'
      add-flow br0 'table=2,priority=290,tcp,reg1=1/2,in_port=2,nw_src=10.1.0.0/24,tp_dst=7/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:3'
      add-flow br0 'table=2,priority=8,udp,nw_tos=8,tp_dst=3/65535,actions=output:4,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=873,tcp,nw_tos=0,tp_dst=2/65535,actions=output:3,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=334,udp,nw_src=10.1.0.0/16,reg0=1/2,tp_dst=0/3,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:2'
      add-flow br0 'table=2,priority=299,ip,reg0=0/2,in_port=2,actions=output:3,load:3->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=214,udp,nw_tos=8,reg1=0/3,nw_src=10.0.1.0/16,tp_dst=6/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:3'
      add-flow br0 'table=2,priority=24,tcp,nw_src=10.1.0.0/16,nw_tos=8,reg0=1/1,tp_dst=1/1,actions=load:3->NXM_NX_REG0[0..1],dec_ttl'
      add-flow br0 'table=2,priority=517,udp,nw_src=10.0.1.0/16,in_port=2,reg1=1/1,tp_dst=4/3,actions=mod_nw_src:10.0.1.9,load:3->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=245,ip,nw_tos=8,actions=load:1->NXM_NX_REG0[0..1],mod_nw_src:10.0.1.9'
steps:
  - name: "p2: UDP to 10.0.0.3:6 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c40a0101050a0000038e1c0006000c7dda70696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a0000038e1c0006000c7dda70696e67"
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a0000038e1c0006000c7dda70696e67"
        p4:
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a0000038e1c0006000c7dda70696e67"
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a0000038e1c0006000c7dda70696e67"
  - name: "p2: UDP to 10.0.0.3:6 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401166c50a0000050a0000038e1d0006000c7eda70696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401166c50a0000050a0000038e1d0006000c7eda70696e67"
          - "0a00000000030a000000000208004500002000010000401166c50a0000050a0000038e1d0006000c7eda70696e67"
          - "0a00000000030a000000000208004500002000010000401166c50a0000050a0000038e1d0006000c7eda70696e67"
        p4:
          - "0a00000000030a000000000208004500002000010000401166c50a0000050a0000038e1d0006000c7eda70696e67"
  - name: "p1: TCP S to 10.0.0.3:2 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666c00a0000050a0000038e1e0002000003e80000000050022000e9d20000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400666bc0a0000090a0000038e1e0002000003e80000000050022000e9ce0000"
  - name: "p1: TCP S to 10.0.0.3:2 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a0000038e1f0002000003e80000000050022000e9d10000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e1f0002000003e80000000050022000e9cd0000"
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e1f0002000003e80000000050022000e9cd0000"
  - name: "p2: UDP to 10.0.0.3:4 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c40a0101050a0000038e200004000c7dd870696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:7 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e210007000003e80000000050022000e9ca0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e210007000003e80000000050022000e9ca0000"
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e210007000003e80000000050022000e9ca0000"
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e210007000003e80000000050022000e9ca0000"
        p4:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e210007000003e80000000050022000e9ca0000"
  - name: "p2: UDP to 10.0.0.3:4 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bc0a0100050a0000038e220004000c7ed670696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:7 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665bf0a0101050a0000038e230007000003e80000000050022000e8c70000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004508002800010000400666bc0a0000090a0000038e230007000003e80000000050022000e9c40000"
  - name: "p1: TCP S to 10.0.0.3:3 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666bf0a0100050a0000038e240003000003e80000000050022000e9ca0000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004508002800010000400666bc0a0000090a0000038e240003000003e80000000050022000e9c70000"
  - name: "p2: TCP S to 10.0.0.3:5 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c80a0001050a0000038e250005000003e80000000050022000e8c80000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a0000038e250005000003e80000000050022000e8c40000"
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a0000038e250005000003e80000000050022000e8c40000"
        p4:
          - "0a00000000030a000000000208004500002800010000400665c40a0001090a0000038e250005000003e80000000050022000e8c40000"
  - name: "p1: UDP to 10.0.0.3:0 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c50a0001050a0000038e260000000c7dd770696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:1 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c70a0101050a0000038e270001000003e80000000050022000e8c90000"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:3 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665c00a0001050a0000038e280003000003e80000000050022000e8c70000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400666bc0a0000090a0000038e280003000003e80000000050022000e9c30000"
  - name: "p2: TCP S to 10.0.0.3:0 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e290000000003e80000000050022000e9c90000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e290000000003e80000000050022000e9c90000"
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e290000000003e80000000050022000e9c90000"
        p4:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a0000038e290000000003e80000000050022000e9c90000"
  - name: "p1: TCP S to 10.0.0.3:3 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a0000038e2a0003000003e80000000050022000e9c50000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e2a0003000003e80000000050022000e9c10000"
  - name: "p1: TCP S to 10.0.0.3:2 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a0000038e2b0002000003e80000000050022000e9c50000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e2b0002000003e80000000050022000e9c10000"
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e2b0002000003e80000000050022000e9c10000"
  - name: "p1: UDP to 10.0.0.3:3 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c50a0001050a0000038e2c0003000c7dce70696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:6 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666c00a0000050a0000038e2d0006000003e80000000050022000e9bf0000"
    expect:
      frames:
        p3:
          - "0a00000000030a0000000002080045080028000100003e0668bc0a0000090a0000038e2d0006000003e80000000050022000e9bb0000"
  - name: "p1: UDP to 10.0.0.3:6 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bd0a0001050a0000038e2e0006000c7dc970696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002000010000401166b90a0000090a0000038e2e0006000c7ec570696e67"
  - name: "p1: UDP to 10.0.0.3:5 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bd0a0001050a0000038e2f0005000c7dc970696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002000010000401166b90a0000090a0000038e2f0005000c7ec570696e67"
  - name: "p2: UDP to 10.0.0.3:1 src=10.1.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bc0a0101050a0000038e300001000c7dcb70696e67"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:7 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c50a0001050a0000038e310007000c7dc570696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401165c10a0001090a0000038e310007000c7dc170696e67"
          - "0a00000000030a000000000208004500002000010000401165c10a0001090a0000038e310007000c7dc170696e67"
        p4:
          - "0a00000000030a000000000208004500002000010000401165c10a0001090a0000038e310007000c7dc170696e67"
  - name: "p2: UDP to 10.0.0.3:2 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bd0a0000050a0000038e320002000c7ec970696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a0000000002080045080020000100003f1166b80a0101090a0000038e320002000c7dc470696e67"
  - name: "p1: UDP to 10.0.0.3:2 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a0000038e330002000c7ec870696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c10a0000090a0000038e330002000c7ec470696e67"
  - name: "p2: TCP S to 10.0.0.3:2 src=10.1.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400665bf0a0101050a0000038e340002000003e80000000050022000e8bb0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004508002800010000400665bf0a0101050a0000038e340002000003e80000000050022000e8bb0000"
          - "0a00000000030a000000000208004508002800010000400665bf0a0101050a0000038e340002000003e80000000050022000e8bb0000"
  - name: "p1: TCP S to 10.0.0.3:3 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c70a0101050a0000038e350003000003e80000000050022000e8b90000"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:4 src=10.1.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bc0a0101050a0000038e360004000c7dc270696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:3 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c70a0101050a0000038e370003000003e80000000050022000e8b70000"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:2 src=10.1.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c70a0100050a0000038e380002000003e80000000050022000e9b70000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e380002000003e80000000050022000e9b40000"
        p3:
          - "0a00000000030a000000000108004500002800010000400666c40a0000090a0000038e380002000003e80000000050022000e9b40000"
  - name: "p1: TCP S to 10.0.0.3:5 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665bf0a0101050a0000038e390005000003e80000000050022000e8b30000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004508002800010000400666bc0a0000090a0000038e390005000003e80000000050022000e9b00000"
