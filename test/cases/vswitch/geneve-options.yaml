name: Keys and options of geneve
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 t -- set Interface t type=geneve options:remote_ip=192.168.0.2 options:in_key=5 options:out_key=6 options:csum=true options:tos=inherit options:ttl=3 ofport_request=9
  hv2:
    ip: 192.168.0.2
    vsctl: |
      add-br br0
      add-port br0 q1 -- set Interface q1 ofport_request=1
      add-port br0 t -- set Interface t type=geneve options:remote_ip=192.168.0.1 options:in_key=6 options:out_key=5 ofport_request=9
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        q1:
          - "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - send:
      from: q1
      hex: "ffffffffffff0a00000000028100000708004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p1:
          - "ffffffffffff0a00000000028100000708004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - vsctl:
      hv2: |
        set Interface t options:in_key=flow
  - vsctl:
      hv1: |
        set Interface t options:out_key=8
  - send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        q1:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
  - vsctl:
      hv2: |
        set Interface t options:local_ip=192.168.0.9
  - send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - vsctl:
      hv2: |
        remove Interface t options local_ip -- set Interface t options:dst_port=999
  - send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
