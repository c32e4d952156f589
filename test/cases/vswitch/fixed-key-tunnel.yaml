name: Standalone bridges joined by a VXLAN tunnel with a fixed key
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 a0 tag=10 -- set Interface a0 ofport_request=1
      add-port br0 b0 tag=20 -- set Interface b0 ofport_request=2
      add-port br0 t0 -- set Interface t0 type=vxlan options:remote_ip=192.168.0.2 options:key=42
  hv2:
    ip: 192.168.0.2
    vsctl: |
      add-br br0
      add-port br0 a1 tag=10 -- set Interface a1 ofport_request=1
      add-port br0 b1 tag=20 -- set Interface b1 ofport_request=2
      add-port br0 t1 -- set Interface t1 type=vxlan options:remote_ip=192.168.0.1 options:key=42
steps:
  - name: "a0: ARP for 10.0.0.3"
    send:
      from: a0
      hex: "ffffffffffff0a0000000001080600010800060400010a00000000010a0000010000000000000a000003"
    expect:
      frames:
        a1:
          - "ffffffffffff0a0000000001080600010800060400010a00000000010a0000010000000000000a000003"
  - name: "a1: ARP reply to 10.0.0.1"
    send:
      from: a1
      hex: "0a00000000010a0000000003080600010800060400020a00000000030a0000030a00000000010a000001"
    expect:
      frames:
        a0:
          - "0a00000000010a0000000003080600010800060400020a00000000030a0000030a00000000010a000001"
  - name: "a0: echo to 10.0.0.3"
    send:
      from: a0
      hex: "0a00000000030a000000000108004500002400010000400166d50a0000010a00000308005a0691e800010001020304050607"
    expect:
      frames:
        a1:
          - "0a00000000030a000000000108004500002400010000400166d50a0000010a00000308005a0691e800010001020304050607"
  - name: "a1: echo reply to 10.0.0.1"
    send:
      from: a1
      hex: "0a00000000010a000000000308004500002400010000400166d50a0000030a0000010000620691e800010001020304050607"
    expect:
      frames:
        a0:
          - "0a00000000010a000000000308004500002400010000400166d50a0000030a0000010000620691e800010001020304050607"
  - name: "a0: ARP for 10.0.0.4"
    send:
      from: a0
      hex: "ffffffffffff0a0000000001080600010800060400010a00000000010a0000010000000000000a000004"
    expect:
      frames:
        a1:
          - "ffffffffffff0a0000000001080600010800060400010a00000000010a0000010000000000000a000004"
  - vsctl:
      hv2: |
        set Interface t1 options:key=43
  - name: "a0: echo to 10.0.0.3"
    send:
      from: a0
      hex: "0a00000000030a000000000108004500002400010000400166d50a0000010a00000308005a0491ea00010001020304050607"
    expect:
      frames: {}
