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
      add-flow br0 'table=0,priority=532,tcp,nw_src=10.0.0.0/16,nw_tos=8,tp_dst=3/3,actions=resubmit(,1),load:2->NXM_NX_REG1[0..1],mod_nw_src:10.1.0.9'
      add-flow br0 'table=0,priority=307,tcp,reg1=3/1,nw_tos=0,tp_dst=4/65535,actions=output:4,output:4,clone(resubmit(,1))'
      add-flow br0 'table=0,priority=941,ip,nw_src=10.1.0.0/24,actions=output:3,resubmit(,1),load:2->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=455,tcp,reg1=1/2,in_port=1,tp_dst=4/65535,actions=dec_ttl,clone(resubmit(,1)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=90,udp,nw_tos=0,in_port=1,nw_src=10.0.1.0/16,tp_dst=4/6,actions=output:1,resubmit(,1),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=592,tcp,reg1=1/1,nw_tos=8,tp_dst=6/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:3,resubmit(,1)'
      add-flow br0 'table=0,priority=617,udp,in_port=2,tp_dst=2/65535,actions=dec_ttl,output:2,resubmit(,1)'
      add-flow br0 'table=0,priority=623,udp,in_port=2,nw_src=10.0.0.0/24,reg0=3/2,tp_dst=6/1,actions=load:1->NXM_NX_REG1[0..1],load:1->NXM_NX_REG1[0..1],clone(resubmit(,1))'
      add-flow br0 'table=0,priority=376,tcp,reg1=3/1,in_port=2,nw_tos=0,tp_dst=6/6,actions=output:3,clone(resubmit(,1)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=0,priority=827,tcp,reg1=0/1,nw_tos=0,tp_dst=7/1,actions=clone(resubmit(,1)),load:3->NXM_NX_REG0[0..1],mod_nw_src:10.1.1.9'
      add-flow br0 'table=0,priority=179,tcp,in_port=2,nw_tos=0,reg0=3/2,tp_dst=1/1,actions=output:2,mod_nw_src:10.0.1.9,resubmit(,1)'
      add-flow br0 'table=0,priority=678,udp,nw_tos=0,tp_dst=5/3,actions=mod_nw_src:10.0.1.9,clone(resubmit(,1)),output:3'
      add-flow br0 'table=0,priority=587,tcp,reg0=0/3,nw_tos=8,tp_dst=4/6,actions=load:1->NXM_NX_REG1[0..1],resubmit(,1),output:3'
      add-flow br0 'table=0,priority=94,udp,nw_tos=0,in_port=1,nw_src=10.0.0.0/24,tp_dst=6/1,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],resubmit(,1),load:3->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=226,ip,reg1=2/2,in_port=2,nw_tos=8,actions=resubmit(,2),mod_nw_src:10.1.1.9,output:2'
      add-flow br0 'table=1,priority=753,udp,nw_tos=0,tp_dst=3/65535,actions=output:3,clone(resubmit(,2)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=739,ip,in_port=1,nw_tos=0,nw_src=10.0.0.0/16,actions=output:1,resubmit(,2),output:3'
      add-flow br0 'table=1,priority=413,tcp,nw_src=10.1.1.0/24,tp_dst=5/3,actions=clone(resubmit(,2)),output:1,load:1->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=300,tcp,reg0=2/2,nw_tos=0,tp_dst=6/65535,actions=dec_ttl,output:4,resubmit(,2)'
      add-flow br0 'table=1,priority=220,ip,nw_src=10.0.0.0/24,actions=load:1->NXM_NX_REG0[0..1],dec_ttl,resubmit(,2)'
      add-flow br0 'table=1,priority=941,ip,nw_src=10.0.1.0/24,nw_tos=0,in_port=1,actions=output:3,output:3,resubmit(,2)'
      add-flow br0 'table=1,priority=332,ip,nw_tos=0,nw_src=10.0.0.0/24,actions=clone(resubmit(,2)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:2'
      add-flow br0 'table=1,priority=51,ip,nw_tos=8,actions=mod_nw_src:10.0.0.9,dec_ttl,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=675,tcp,reg1=1/1,tp_dst=6/65535,actions=clone(resubmit(,2)),output:4,output:4'
      add-flow br0 'table=1,priority=677,tcp,nw_tos=8,nw_src=10.0.1.0/24,tp_dst=0/3,actions=output:4,clone(resubmit(,2)),output:4'
      add-flow br0 'table=1,priority=194,ip,nw_src=10.1.1.0/24,reg1=3/2,actions=mod_nw_src:10.0.1.9,dec_ttl,clone(resubmit(,2))'
      add-flow br0 'table=1,priority=197,udp,in_port=2,nw_tos=0,tp_dst=7/6,actions=load:3->NXM_NX_REG1[0..1],resubmit(,2),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=1,priority=290,tcp,nw_src=10.1.1.0/16,reg0=0/2,in_port=1,tp_dst=6/65535,actions=clone(resubmit(,2)),move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],mod_nw_src:10.0.0.9'
      add-flow br0 'table=2,priority=407,udp,nw_tos=0,tp_dst=5/65535,actions=mod_nw_src:10.1.0.9,load:0->NXM_NX_REG0[0..1]'
      add-flow br0 'table=2,priority=734,ip,in_port=1,nw_src=10.1.0.0/16,reg1=3/1,actions=dec_ttl,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=639,udp,in_port=2,nw_src=10.0.0.0/16,reg0=3/3,tp_dst=5/1,actions=output:1,mod_nw_src:10.0.1.9'
      add-flow br0 'table=2,priority=180,udp,in_port=2,tp_dst=1/3,actions=load:2->NXM_NX_REG0[0..1],output:3'
      add-flow br0 'table=2,priority=404,tcp,in_port=1,nw_tos=0,reg0=0/3,tp_dst=0/3,actions=output:4,load:0->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=723,ip,in_port=1,actions=output:4,mod_nw_src:10.0.1.9'
      add-flow br0 'table=2,priority=161,udp,reg0=2/3,tp_dst=1/6,actions=output:3,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=622,udp,in_port=1,reg1=2/2,nw_src=10.0.0.0/16,tp_dst=5/3,actions=output:3,output:3'
      add-flow br0 'table=2,priority=182,udp,nw_tos=0,nw_src=10.0.1.0/24,in_port=2,tp_dst=1/3,actions=output:3,load:1->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=802,tcp,nw_tos=0,tp_dst=4/65535,actions=output:4,move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1]'
      add-flow br0 'table=2,priority=848,tcp,reg0=3/3,nw_src=10.0.0.0/24,nw_tos=0,tp_dst=1/1,actions=load:0->NXM_NX_REG0[0..1],output:2'
      add-flow br0 'table=2,priority=41,tcp,in_port=1,nw_src=10.0.1.0/24,nw_tos=0,tp_dst=0/1,actions=output:4,dec_ttl'
      add-flow br0 'table=2,priority=961,udp,nw_src=10.1.1.0/16,tp_dst=0/3,actions=move:NXM_OF_IP_SRC[8..9]->NXM_NX_REG1[0..1],output:3'
      add-flow br0 'table=2,priority=329,ip,reg0=2/3,in_port=2,actions=output:1,load:0->NXM_NX_REG1[0..1]'
steps:
  - name: "p1: UDP to 10.0.0.3:7 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bd0a0001050a000003a2e20007000c691470696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:0 src=10.0.1.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400665c00a0001050a000003a2e30000000003e80000000050022000d40f0000"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:3 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666bf0a0100050a000003a2e40003000003e80000000050022000d50a0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004508002800010000400666bf0a0100050a000003a2e40003000003e80000000050022000d50a0000"
  - name: "p2: UDP to 10.0.0.3:7 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401166c50a0000050a000003a2e50007000c6a1170696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:6 src=10.1.0.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400666bf0a0100050a000003a2e60006000003e80000000050022000d5050000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004508002800010000400666bf0a0100050a000003a2e60006000003e80000000050022000d5050000"
        p4:
          - "0a00000000030a000000000108004508002800010000400666bf0a0100050a000003a2e60006000003e80000000050022000d5050000"
  - name: "p1: UDP to 10.0.0.3:6 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bd0a0001050a000003a2e70006000c691070696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:4 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c70a0101050a000003a2e80004000003e80000000050022000d4050000"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:2 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c50a0001050a000003a2e90002000c691270696e67"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:2 src=10.1.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666bf0a0100050a000003a2ea0002000003e80000000050022000d5050000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004508002800010000400666bf0a0100050a000003a2ea0002000003e80000000050022000d5050000"
  - name: "p1: UDP to 10.0.0.3:0 src=10.1.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c40a0100050a000003a2eb0000000c6a1170696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401166c40a0100050a000003a2eb0000000c6a1170696e67"
  - name: "p1: UDP to 10.0.0.3:6 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a000003a2ec0006000c690a70696e67"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:4 src=10.1.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401166c40a0100050a000003a2ed0004000c6a0b70696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401166c40a0100050a000003a2ed0004000c6a0b70696e67"
  - name: "p1: TCP S to 10.0.0.3:7 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a000003a2ee0007000003e80000000050022000d4fd0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400665c40a0001090a000003a2ee0007000003e80000000050022000d3f90000"
        p4:
          - "0a00000000030a000000000108004500002800010000400666c80a0000050a000003a2ee0007000003e80000000050022000d4fd0000"
  - name: "p1: UDP to 10.0.0.3:5 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a000003a2ef0005000c690870696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401165c10a0001090a000003a2ef0005000c690570696e67"
          - "0a00000000030a000000000108004500002000010000401165c10a0001090a000003a2ef0005000c690570696e67"
          - "0a00000000030a000000000108004500002000010000401165c10a0001090a000003a2ef0005000c690570696e67"
        p4:
          - "0a00000000030a000000000108004500002000010000401165c10a0001090a000003a2ef0005000c690570696e67"
  - name: "p1: UDP to 10.0.0.3:6 src=10.1.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002000010000401165bc0a0101050a000003a2f00006000c690670696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:6 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a000003a2f10006000003e80000000050022000d3fb0000"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:2 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a000003a2f20002000003e80000000050022000d4fe0000"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.3:4 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c50a0000050a000003a2f30004000c6a0670696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002000010000401165c10a0001090a000003a2f30004000c690270696e67"
        p4:
          - "0a00000000030a000000000108004500002000010000401166c50a0000050a000003a2f30004000c6a0670696e67"
  - name: "p1: TCP S to 10.0.0.3:3 src=10.0.0.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400666c80a0000050a000003a2f40003000003e80000000050022000d4fb0000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400665c40a0001090a000003a2f40003000003e80000000050022000d3f70000"
        p4:
          - "0a00000000030a000000000108004500002800010000400666c80a0000050a000003a2f40003000003e80000000050022000d4fb0000"
  - name: "p2: TCP S to 10.0.0.3:1 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c80a0001050a000003a2f50001000003e80000000050022000d3fc0000"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:0 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a000003a2f60000000003e80000000050022000d3fc0000"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:5 src=10.0.0.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400666c80a0000050a000003a2f70005000003e80000000050022000d4f60000"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:1 src=10.0.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002000010000401165c50a0001050a000003a2f80001000c690470696e67"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000208004500002000010000401165c10a0001090a000003a2f80001000c690070696e67"
  - name: "p1: TCP S to 10.0.0.3:1 src=10.0.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002800010000400665c80a0001050a000003a2f90001000003e80000000050022000d3f80000"
    expect:
      frames:
        p3:
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a000003a2f90001000003e80000000050022000d3f80000"
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a000003a2f90001000003e80000000050022000d3f80000"
        p4:
          - "0a00000000030a000000000108004500002800010000400665c80a0001050a000003a2f90001000003e80000000050022000d3f80000"
  - name: "p2: TCP S to 10.0.0.3:1 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c70a0101050a000003a2fa0001000003e80000000050022000d3f60000"
    expect:
      frames:
        p1:
          - "0a00000000030a000000000208004500002800010000400665c70a0101050a000003a2fa0001000003e80000000050022000d3f60000"
  - name: "p1: UDP to 10.0.0.3:0 src=10.1.1.5 tos=0"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401165c40a0101050a000003a2fb0000000c690170696e67"
    expect:
      frames: {}
  - name: "p2: UDP to 10.0.0.3:1 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002000010000401166bd0a0000050a000003a2fc0001000c6a0070696e67"
    expect:
      frames: {}
  - name: "p1: TCP S to 10.0.0.3:3 src=10.0.1.5 tos=8"
    send:
      from: p1
      hex: "0a00000000030a000000000108004508002800010000400665c00a0001050a000003a2fd0003000003e80000000050022000d3f20000"
    expect:
      frames:
        p4:
          - "0a00000000030a0000000001080045080028000100003f0667bc0a0000090a000003a2fd0003000003e80000000050022000d4ee0000"
  - name: "p2: TCP S to 10.0.0.3:3 src=10.1.1.5 tos=0"
    send:
      from: p2
      hex: "0a00000000030a000000000208004500002800010000400665c70a0101050a000003a2fe0003000003e80000000050022000d3f00000"
    expect:
      frames: {}
  - name: "p2: TCP S to 10.0.0.3:3 src=10.0.0.5 tos=8"
    send:
      from: p2
      hex: "0a00000000030a000000000208004508002800010000400666c00a0000050a000003a2ff0003000003e80000000050022000d4f00000"
    expect:
      frames: {}
