name: A geneve tunnel port keyed by flows
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 a0 -- set Interface a0 ofport_request=1
      add-port br0 b0 -- set Interface b0 ofport_request=2
      add-port br0 t0 -- set Interface t0 type=geneve ofport_request=9 options:remote_ip=192.168.0.2 options:key=flow
    ofctl: |
      add-tlv-map br0 '{class=0xffff,type=1,len=4}->tun_metadata0'
      add-flow br0 'in_port=1,actions=set_field:100->tun_id,set_field:0x77->tun_metadata0,9'
      add-flow br0 'in_port=2,actions=set_field:200->tun_id,9'
      add-flow br0 'in_port=9,tun_id=100,tun_metadata0=0x77,tun_src=192.168.0.2,actions=1'
      add-flow br0 'in_port=9,tun_id=200,actions=2'
  hv2:
    ip: 192.168.0.2
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 a1 -- set Interface a1 ofport_request=1
      add-port br0 b1 -- set Interface b1 ofport_request=2
      add-port br0 t1 -- set Interface t1 type=geneve ofport_request=9 options:remote_ip=192.168.0.1 options:key=flow
    ofctl: |
      add-tlv-map br0 '{class=0xffff,type=1,len=4}->tun_metadata0'
      add-flow br0 'in_port=1,actions=set_field:100->tun_id,set_field:0x77->tun_metadata0,9'
      add-flow br0 'in_port=2,actions=set_field:200->tun_id,9'
      add-flow br0 'in_port=9,tun_id=100,tun_metadata0=0x77,tun_src=192.168.0.1,actions=1'
      add-flow br0 'in_port=9,tun_id=200,actions=2'
steps:
  - name: "a0: echo to 10.0.0.3"
    send:
      from: a0
      hex: "0a00000000030a000000000108004500002400010000400166d50a0000010a000003080065e4860a00010001020304050607"
    expect:
      frames:
        a1:
          - "0a00000000030a000000000108004500002400010000400166d50a0000010a000003080065e4860a00010001020304050607"
  - name: "a1: echo reply to 10.0.0.1"
    send:
      from: a1
      hex: "0a00000000010a000000000308004500002400010000400166d50a0000030a00000100006de4860a00010001020304050607"
    expect:
      frames:
        a0:
          - "0a00000000010a000000000308004500002400010000400166d50a0000030a00000100006de4860a00010001020304050607"
  - name: "b0: echo to 10.0.0.4"
    send:
      from: b0
      hex: "0a00000000040a000000000208004500002400010000400166d30a0000020a000004080065e3860b00010001020304050607"
    expect:
      frames:
        b1:
          - "0a00000000040a000000000208004500002400010000400166d30a0000020a000004080065e3860b00010001020304050607"
  - name: "b1: echo reply to 10.0.0.2"
    send:
      from: b1
      hex: "0a00000000020a000000000408004500002400010000400166d30a0000040a00000200006de3860b00010001020304050607"
    expect:
      frames:
        b0:
          - "0a00000000020a000000000408004500002400010000400166d30a0000040a00000200006de3860b00010001020304050607"
  - name: "a0: echo to 10.0.0.4"
    send:
      from: a0
      hex: "0a00000000040a000000000108004500002400010000400166d40a0000010a000004080065e2860c00010001020304050607"
    expect:
      frames:
        a1:
          - "0a00000000040a000000000108004500002400010000400166d40a0000010a000004080065e2860c00010001020304050607"
