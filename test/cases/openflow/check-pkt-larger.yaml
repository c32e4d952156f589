name: What follows check_pkt_larger in its flow works on a copy
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set Bridge br0 fail_mode=secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
    ofctl: |
      add-flow br0 'table=0,in_port=1 actions=resubmit(,1),output:3'
      add-flow br0 'table=1,dl_type=0x88b5 actions=check_pkt_larger(100)->reg0[0],set_field:0a:00:00:00:00:99->eth_src,output:2'
      add-flow br0 'table=1,dl_type=0x88b6 actions=check_pkt_larger(100)->reg0[0],output:2,exit'
      add-flow br0 'table=1,dl_type=0x88b7 actions=set_field:0a:00:00:00:00:99->eth_src,check_pkt_larger(100)->reg0[0]'
      add-flow br0 'table=1,dl_type=0x88b8 actions=check_pkt_larger(100)->reg0[0],resubmit(,2),write_actions(output:2)'
steps:
  - send:
      from: p1
      hex: "0a00000000020a000000000188b500010203"
    expect:
      frames:
        p2:
          - "0a00000000020a000000009988b500010203"
        p3:
          - "0a00000000020a000000000188b500010203"
  - send:
      from: p1
      hex: "0a00000000020a000000000188b600010203"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000188b600010203"
  - send:
      from: p1
      hex: "0a00000000020a000000000188b700010203"
    expect:
      frames:
        p3:
          - "0a00000000020a000000009988b700010203"
  - send:
      from: p1
      hex: "0a00000000020a000000000188b800010203"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000188b800010203"
        p3:
          - "0a00000000020a000000000188b800010203"
