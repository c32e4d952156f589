name: goto_table, the action set, clone and exit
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
      add-flow br0 'udp,actions=write_actions(output:2,set_field:9.9.9.9->ip_dst),write_metadata:0x10/0xf0,goto_table:1'
      add-flow br0 'table=1,udp,tp_dst=1,metadata=0x10,actions=clone(mod_nw_src:7.7.7.7,3),4'
      add-flow br0 'table=1,udp,tp_dst=2,actions=clear_actions'
      add-flow br0 'table=1,udp,tp_dst=3,actions=write_actions(output:3)'
      add-flow br0 'tcp,actions=2,resubmit(,2),3'
      add-flow br0 'table=2,actions=exit'
steps:
  - name: "p1: UDP to 10.0.0.2:1"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288270001000c84da70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040115aad070707070909090988270001000c78bd70696e67"
          - "0a00000000020a00000000010800450000200001000040115eba0a0000010909090988270001000c7cca70696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401162bd070707070a00000288270001000c80cd70696e67"
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288270001000c84da70696e67"
  - name: "p1: UDP to 10.0.0.2:2"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288280002000c84d870696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.2:3"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288290003000c84d670696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a00000000010800450000200001000040115eba0a0000010909090988290003000c7cc670696e67"
  - name: "p1: TCP S to 10.0.0.2:80"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002800010000400666cd0a0000010a000002882a0050000003e80000000050022000ef7d0000"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002800010000400666cd0a0000010a000002882a0050000003e80000000050022000ef7d0000"
