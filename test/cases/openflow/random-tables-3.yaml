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
      add-flow br0 'table=0,priority=192,ip,nw_src=10.1.1.0/24,reg0=1/3,actions=load:0->NXM_NX_REG0[0..1],output:1,clone(resubmit(,1))'
      add-flow br0 'table=0,priority=701,tcp,nw_tos=8,tp_dst=1/6,actions=load:3->NXM_NX_REG1[0..1],clone(resubmit(,1)),mod_nw_src:10.1.0.9'
      add-flow br0 'table=0,priority=335,tcp,reg0=3/2,tp_dst=7/3,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],clone(resubmit(,1))'
      add-flow br0 'table=0,priority=51,ip,nw_tos=8,reg0=3/3,in_port=2,actions=clone(resubmit(,1)),dec_ttl,output:4'
      add-flow br0 'table=0,priority=828,tcp,reg1=0/1,tp_dst=3/3,actions=output:4,resubmit(,1),dec_ttl'
      add-flow br0 'table=0,priority=443,ip,in_port=1,nw_tos=8,actions=clone(resubmit(,1)),output:2,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=694,ip,nw_src=10.0.0.0/16,reg0=1/3,actions=clone(resubmit(,1)),mod_nw_src:10.0.1.9,output:4'
      add-flow br0 'table=0,priority=668,udp,in_port=1,nw_src=10.0.0.0/24,tp_dst=5/1,actions=output:4,dec_ttl,resubmit(,1)'
      add-flow br0 'table=0,priority=848,ip,nw_tos=0,actions=resubmit(,1),output:4,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=860,ip,reg0=2/1,nw_src=10.1.0.0/16,in_port=2,actions=load:3->NXM_NX_REG1[0..1],load:3->NXM_NX_REG1[0..1],resubmit(,1)'
      add-flow br0 'table=0,priority=890,ip,nw_tos=0,actions=load:1->NXM_NX_REG0[0..1],clone(resubmit(,1)),output:4'
      add-flow br0 'table=0,priority=943,ip,reg0=3/2,actions=load:1->NXM_NX_REG0[0..1],clone(resubmit(,1)),mod_nw_src:10.1.0.9'
      add-flow br0 'table=0,priority=266,udp,reg1=0/3,nw_tos=0,in_port=1,tp_dst=0/6,actions=mod_nw_src:10.1.1.9,dec_ttl,clone(resubmit(,1))'
      add-flow br0 'table=0,priority=562,ip,in_port=2,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],clone(resubmit(,1)),load:0->NXM_NX_REG0[0..1]'
      add-flow br0 'table=1,priority=898,udp,nw_src=10.1.1.0/16,tp_dst=0/6,actions=clone(resubmit(,2)),output:2,load:3->NXM_NX_REG0[0..1]'
      add-flow br0 'table=1,priority=896,udp,reg0=1/2,nw_src=10.1.1.0/16,tp_dst=6/1,actions=clone(resubmit(,2)),dec_ttl,dec_ttl'
      add-flow br0 'table=1,priority=51,udp,in_port=2,tp_dst=4/65535,actions=output:4,dec_ttl,resubmit(,2)'
      add-flow br0 'table=1,priority=870,udp,nw_src=10.0.1.0/16,reg0=1/2,nw_tos=8,tp_dst=1/1,actions=mod_nw_src:10.1.1.9,mod_nw_src:10.1.1.9,resubmit(,2)'
      add-flow br0 'table=1,priority=611,ip,nw_tos=0,reg0=3/3,in_port=2,actions=resubmit(,2),output:3,mod_nw_src:10.0.1.9'
      add-flow br0 'table=1,priority=513,ip,nw_tos=0,in_port=1,actions=dec_ttl,clone(resubmit(,2)),dec_ttl'
      add-flow br0 'table=1,priority=688,tcp,reg0=2/1,tp_dst=5/3,actions=output:4,clone(resubmit(,2)),output:4'
      add-flow br0 'table=1,priority=939,tcp,in_port=1,nw_tos=8,tp_dst=2/1,actions=load:1->NXM_NX_REG1[0..1],output:2,resubmit(,2)'
      add-flow br0 'table=1,priority=432,tcp,nw_src=10.1.0.0/24,in_port=2,tp_dst=3/6,actions=output:1,output:1,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=724,udp,nw_tos=8,reg0=2/1,tp_dst=4/65535,actions=output:1,output:3,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=632,udp,nw_src=10.0.1.0/24,reg1=1/1,nw_tos=0,tp_dst=3/6,actions=output:3,dec_ttl,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=427,tcp,in_port=2,tp_dst=1/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],clone(resubmit(,2)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=479,ip,nw_tos=8,nw_src=10.1.1.0/16,in_port=1,actions=clone(resubmit(,2)),output:4,dec_ttl'
      add-flow br0 'table=1,priority=173,tcp,nw_src=10.1.1.0/24,nw_tos=0,tp_dst=0/3,actions=resubmit(,2),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],dec_ttl'
      add-flow br0 'table=2,priority=978,udp,nw_src=10.1.1.0/16,in_port=2,tp_dst=5/1,actions=dec_ttl,load:3->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=76,ip,in_port=2,actions=output:4,load:3->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=231,tcp,nw_tos=8,tp_dst=5/65535,actions=dec_ttl,output:4'
      add-flow br0 'table=2,priority=43,udp,in_port=1,nw_tos=0,nw_src=10.1.1.0/24,tp_dst=7/65535,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],dec_ttl'
      add-flow br0 'table=2,priority=60,tcp,reg0=3/2,tp_dst=6/1,actions=load:2->NXM_NX_REG0[0..1],load:2->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=344,tcp,nw_src=10.0.0.0/24,nw_tos=8,tp_dst=1/65535,actions=load:0->NXM_NX_REG1[0..1],output:1'
      add-flow br0 'table=2,priority=848,udp,nw_tos=8,in_port=1,tp_dst=1/6,actions=load:1->NXM_NX_REG0[0..1],move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=151,udp,nw_tos=8,nw_src=10.0.1.0/16,tp_dst=0/1,actions=mod_nw_src:10.1.1.9,output:4'
      add-flow br0 'table=2,priority=587,tcp,nw_src=10.0.1.0/16,reg0=0/3,nw_tos=8,tp_dst=0/3,actions=output:4,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=534,udp,nw_src=10.0.1.0/16,nw_tos=8,tp_dst=3/3,actions=dec_ttl,load:1->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=953,ip,nw_src=10.1.1.0/24,reg0=3/3,actions=dec_ttl,mod_nw_src:10.0.1.9'
      add-flow br0 'table=2,priority=36,udp,reg1=2/2,tp_dst=4/1,actions=output:3,mod_nw_src:10.0.1.9'
      add-flow br0 'table=2,priority=479,udp,nw_src=10.1.1.0/16,reg0=3/1,tp_dst=1/6,actions=output:3,output:3'
      add-flow br0 'table=2,priority=856,udp,nw_tos=8,nw_src=10.1.0.0/24,tp_dst=3/3,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],load:1->NXM_NX_REG1[0..1]'
steps:
  - name: "p1: TCP S to 10.0.0.3:3 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666c00a0000050a000003820c0003000003e80000000050022000f5e30000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004508002800010000400666c00a0000050a000003820c0003000003e80000000050022000f5e30000"
  - name: "p2: UDP to 10.0.0.3:1 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c40a0101050a000003820d0001000c89ee70696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a000003820d0001000c89ee70696e67"
  - name: "p2: UDP to 10.0.0.3:1 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bd0a0000050a000003820e0001000c8aee70696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:2 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bc0a0100050a000003820f0002000c8aeb70696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002000010000401166bc0a0100050a000003820f0002000c8aeb70696e67"
  - name: "p2: TCP S to 10.0.0.3:7 src=10.1.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400665bf0a0101050a00000382100007000003e80000000050022000f4da0000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004508002800010000400665bf0a0101050a00000382100007000003e80000000050022000f4da0000"
  - name: "p1: UDP to 10.0.0.3:4 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bd0a0001050a00000382110004000c89e870696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002000010000401165bd0a0001050a00000382110004000c89e870696e67"
        p3:
          - "0a00000000030a000000000108004508002000010000401165bd0a0001050a00000382110004000c89e870696e67"
        p4:
          - "0a00000000030a000000000108004508002000010000401165b80a0101090a00000382110004000c89e370696e67"
  - name: "p1: UDP to 10.0.0.3:0 src=10.0.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bd0a0000050a00000382120000000c8aeb70696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002000010000401166bd0a0000050a00000382120000000c8aeb70696e67"
  - name: "p1: TCP S to 10.0.0.3:1 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666bf0a0100050a00000382130001000003e80000000050022000f5dd0000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004508002800010000400666bf0a0100050a00000382130001000003e80000000050022000f5dd0000"
          - "0a00000000030a000000000108004508002800010000400666bf0a0100050a00000382130001000003e80000000050022000f5dd0000"
  - name: "p2: TCP S to 10.0.0.3:4 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400665c00a0001050a00000382140004000003e80000000050022000f4da0000"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:0 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401166c40a0100050a00000382150000000c8ae770696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401166c40a0100050a00000382150000000c8ae770696e67"
          - "0a00000000030a000000000208004500002000010000401166c40a0100050a00000382150000000c8ae770696e67"
        p4:
          - "0a00000000030a000000000208004500002000010000401166c40a0100050a00000382150000000c8ae770696e67"
  - name: "p1: UDP to 10.0.0.3:3 src=10.1.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c40a0100050a00000382160003000c8ae370696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401166c40a0100050a00000382160003000c8ae370696e67"
  - name: "p1: TCP S to 10.0.0.3:4 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666bf0a0100050a00000382170004000003e80000000050022000f5d60000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002800010000400666bf0a0100050a00000382170004000003e80000000050022000f5d60000"
          - "0a00000000030a000000000108004508002800010000400666bf0a0100050a00000382170004000003e80000000050022000f5d60000"
  - name: "p1: TCP S to 10.0.0.3:2 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665c00a0001050a00000382180002000003e80000000050022000f4d80000"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000382180002000003e80000000050022000f4d80000"
          - "0a00000000030a000000000108004508002800010000400665c00a0001050a00000382180002000003e80000000050022000f4d80000"
  - name: "p1: TCP S to 10.0.0.3:4 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a00000382190004000003e80000000050022000f4d50000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a00000382190004000003e80000000050022000f4d50000"
  - name: "p1: UDP to 10.0.0.3:0 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a000003821a0000000c8ae370696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a000003821a0000000c8ae370696e67"
  - name: "p2: UDP to 10.0.0.3:6 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c40a0101050a000003821b0006000c89db70696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a000003821b0006000c89db70696e67"
          - "0a00000000030a000000000208004500002000010000401165c40a0101050a000003821b0006000c89db70696e67"
  - name: "p1: UDP to 10.0.0.3:0 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a000003821c0000000c8ae170696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a000003821c0000000c8ae170696e67"
  - name: "p2: UDP to 10.0.0.3:7 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bd0a0001050a000003821d0007000c89d970696e67"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:2 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bd0a0001050a000003821e0002000c89dd70696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:7 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a000003821f0007000c8ad770696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a000003821f0007000c8ad770696e67"
  - name: "p2: UDP to 10.0.0.3:0 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bc0a0100050a00000382200000000c8adc70696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004508002000010000401166bc0a0100050a00000382200000000c8adc70696e67"
  - name: "p1: UDP to 10.0.0.3:2 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a00000382210002000c89d970696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401165c40a0101050a00000382210002000c89d970696e67"
  - name: "p1: UDP to 10.0.0.3:6 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401166bc0a0100050a00000382220006000c8ad470696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004508002000010000401166bc0a0100050a00000382220006000c8ad470696e67"
  - name: "p1: UDP to 10.0.0.3:6 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c50a0001050a00000382230006000c89d470696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002000010000401165c50a0001050a00000382230006000c89d470696e67"
  - name: "p2: UDP to 10.0.0.3:1 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bd0a0000050a00000382240001000c8ad870696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:6 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a00000382250006000003e80000000050022000f4c70000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a00000382250006000003e80000000050022000f4c70000"
  - name: "p2: UDP to 10.0.0.3:2 src=10.1.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401165bc0a0101050a00000382260002000c89d470696e67"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004508002000010000401165bc0a0101050a00000382260002000c89d470696e67"
  - name: "p1: TCP S to 10.0.0.3:1 src=10.1.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c70a0100050a00000382270001000003e80000000050022000f5c90000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000108004500002800010000400666c70a0100050a00000382270001000003e80000000050022000f5c90000"
  - name: "p2: TCP S to 10.0.0.3:1 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400665c00a0001050a00000382280001000003e80000000050022000f4c90000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004508002800010000400665c00a0001050a00000382280001000003e80000000050022000f4c90000"
          - "0a00000000030a000000000208004508002800010000400665c00a0001050a00000382280001000003e80000000050022000f4c90000"
          - "0a00000000030a000000000208004508002800010000400665c00a0001050a00000382280001000003e80000000050022000f4c90000"
  - name: "p2: TCP S to 10.0.0.3:7 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a00000382290007000003e80000000050022000f5c20000"
    expect:
      frames:
        p4:
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a00000382290007000003e80000000050022000f5c20000"
          - "0a00000000030a000000000208004500002800010000400666c80a0000050a00000382290007000003e80000000050022000f5c20000"
