name: Only a disabled port's own chassis drops frames for a MAC that was learnt on it
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv2
  c: hv2
nbctl: |
  ls-add sw
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add sw c -- lsp-set-addresses c "0a:00:00:00:00:03 10.0.0.3"
  lsp-add sw b -- lsp-set-addresses b unknown
steps:
  - name: b is learnt
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166ca0a0000020a0000019c4003e8000c000061616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401166ca0a0000020a0000019c4003e8000c000061616161"
  - nbctl: lsp-set-enabled b disabled
  - name: from another chassis
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c000061616161"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c000061616161"
  - name: from its own chassis
    send:
      from: c
      hex: "0a00000000020a000000000308004500002000010000401166c80a0000030a0000029c4003e8000c000061616161"
    expect:
      frames: {}
  - name: from b
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166ca0a0000020a0000019c4003e8000c000061616161"
    expect:
      frames: {}
