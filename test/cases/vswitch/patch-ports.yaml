name: Two bridges joined by patch ports; registers do not cross
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-br br1 -- set-fail-mode br1 secure
      add-port br1 p3 -- set Interface p3 ofport_request=1
      add-port br1 p4 -- set Interface p4 ofport_request=2
      add-port br0 to1 -- set Interface to1 type=patch options:peer=to0 ofport_request=9
      add-port br1 to0 -- set Interface to0 type=patch options:peer=to1 ofport_request=9
    ofctl: |
      add-flow br0 'in_port=1,ip,actions=set_field:5->reg0,set_field:6->pkt_mark,9,2'
      add-flow br1 'priority=9,reg0=5,actions=2'
      add-flow br1 'priority=1,in_port=9,pkt_mark=6,ip,actions=mod_nw_src:1.1.1.1,1'
steps:
  - name: "p1: UDP to 10.0.0.3:9"
    send:
      from: p1
      hex: "0a00000000030a000000000108004500002000010000401166c90a0000010a00000381d30009000c8b2570696e67"
    expect:
      frames:
        p2:
          - "0a00000000030a000000000108004500002000010000401166c90a0000010a00000381d30009000c8b2570696e67"
        p3:
          - "0a00000000030a00000000010800450000200001000040116ec8010101010a00000381d30009000c932470696e67"
