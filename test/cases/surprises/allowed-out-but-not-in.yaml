name: A from-lport allow-related does not override a to-lport drop
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv2
  c: hv1
nbctl: |
  ls-add sw0
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.11 fd00::11"
  lsp-add sw0 b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.12 fd00::12"
  lsp-add sw0 c -- lsp-set-addresses c "0a:00:00:00:00:03 10.0.0.13 fd00::13"
  acl-add sw0 from-lport 2000 'inport == "a" && ip4' allow-related
  acl-add sw0 to-lport 100 'outport == "b" && ip4' drop
steps:
  - name: "a: echo to 10.0.0.12"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002400010000400166c20a00000b0a00000c08002c3bbfb300010001020304050607"
    expect:
      frames: {}
  - name: "a: echo to 10.0.0.13"
    send:
      from: a
      hex: "0a00000000030a000000000108004500002400010000400166c10a00000b0a00000d08002c3abfb400010001020304050607"
    expect:
      frames:
        c:
          - "0a00000000030a000000000108004500002400010000400166c10a00000b0a00000d08002c3abfb400010001020304050607"
  - name: "c: echo reply to 10.0.0.11"
    send:
      from: c
      hex: "0a00000000010a000000000308004500002400010000400166c10a00000d0a00000b0000343abfb400010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000010a000000000308004500002400010000400166c10a00000d0a00000b0000343abfb400010001020304050607"
