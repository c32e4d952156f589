name: IPv4 addresses handed out from a subnet
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  d: hv2
nbctl: |
  ls-add sw0 -- set Logical_Switch sw0 other_config:subnet=10.0.0.0/24 other_config:exclude_ips="10.0.0.2..10.0.0.4"
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.5"
  lsp-add sw0 d -- lsp-set-addresses d "0a:00:00:00:00:02 dynamic"
steps:
  - name: "a: ARP for 10.0.0.6"
    send:
      from: a
      hex: "ffffffffffff0a0000000001080600010800060400010a00000000010a0000050000000000000a000006"
    expect:
      frames:
        a:
          - "0a00000000010a0000000002080600010800060400020a00000000020a0000060a00000000010a000005"
  - name: "a: echo to 10.0.0.6"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002400010000400166ce0a0000050a000006080057aa944400010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000020a000000000108004500002400010000400166ce0a0000050a000006080057aa944400010001020304050607"
  - name: "d: echo reply to 10.0.0.5"
    send:
      from: d
      hex: "0a00000000010a000000000208004500002400010000400166ce0a0000060a00000500005faa944400010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002400010000400166ce0a0000060a00000500005faa944400010001020304050607"
