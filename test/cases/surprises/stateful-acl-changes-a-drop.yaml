name: An unrelated allow-related ACL makes the whole switch stateful, so a drop stops blocking replies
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
  acl-add sw0 to-lport 100 'outport == "a" && icmp4' drop
steps:
  - name: "a: echo to 10.0.0.12"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002400010000400166c20a00000b0a00000c08003814b3da00010001020304050607"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002400010000400166c20a00000b0a00000c08003814b3da00010001020304050607"
  - name: "b: echo reply to 10.0.0.11"
    send:
      from: b
      hex: "0a00000000010a000000000208004500002400010000400166c20a00000c0a00000b00004014b3da00010001020304050607"
    expect:
      frames: {}
  - nbctl: |
      acl-add sw0 to-lport 100 'outport == "c" && tcp.dst == 22' allow-related
  - name: "a: echo to 10.0.0.12"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002400010000400166c20a00000b0a00000c08003813b3db00010001020304050607"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002400010000400166c20a00000b0a00000c08003813b3db00010001020304050607"
  - name: "b: echo reply to 10.0.0.11"
    send:
      from: b
      hex: "0a00000000010a000000000208004500002400010000400166c20a00000c0a00000b00004013b3db00010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002400010000400166c20a00000c0a00000b00004013b3db00010001020304050607"
  - name: "b: echo to 10.0.0.11"
    send:
      from: b
      hex: "0a00000000010a000000000208004500002400010000400166c20a00000c0a00000b08003812b3dc00010001020304050607"
    expect:
      frames: {}
