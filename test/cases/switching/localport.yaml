name: A localport serves its own chassis and never crosses a tunnel
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv2
  meta: hv1
nbctl: |
  ls-add sw0
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add sw0 b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  lsp-add sw0 meta -- lsp-set-addresses meta "0a:00:00:00:00:03 10.0.0.254"
  lsp-set-type meta localport
steps:
  - name: "a: echo to 10.0.0.254"
    send:
      from: a
      hex: "0a00000000030a000000000108004500002400010000400165da0a0000010a0000fe08002f4dbca100010001020304050607"
    expect:
      frames:
        meta:
          - "0a00000000030a000000000108004500002400010000400165da0a0000010a0000fe08002f4dbca100010001020304050607"
  - name: "meta: echo reply to 10.0.0.1"
    send:
      from: meta
      hex: "0a00000000010a000000000308004500002400010000400165da0a0000fe0a0000010000374dbca100010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000010a000000000308004500002400010000400165da0a0000fe0a0000010000374dbca100010001020304050607"
  - name: "b: echo to 10.0.0.254"
    send:
      from: b
      hex: "0a00000000030a000000000208004500002400010000400165d90a0000020a0000fe08002f4cbca200010001020304050607"
    expect:
      frames: {}
  - name: "meta: echo to 10.0.0.2"
    send:
      from: meta
      hex: "0a00000000020a000000000308004500002400010000400165d90a0000fe0a00000208002f4bbca300010001020304050607"
    expect:
      frames: {}
  - name: "meta: broadcast"
    send:
      from: meta
      hex: "ffffffffffff0a000000000388b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames:
        a:
          - "ffffffffffff0a000000000388b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
