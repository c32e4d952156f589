name: A port that is deleted and added again loses its connections, unless one command does both
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
nbctl: |
  ls-add s
  lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  acl-add s from-lport 2 'inport == "a" && udp' allow-related
  acl-add s to-lport 2 'outport == "b" && udp' allow-related
  acl-add s from-lport 1 udp drop
steps:
  - name: a to b
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c88e861616161"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c88e861616161"
  - name: b answers
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166ca0a0000020a00000103e89c40000c88e861616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401166ca0a0000020a00000103e89c40000c88e861616161"
  - nbctl: |
      lsp-del b -- lsp-add s b
      lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  - name: b answers after one command
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166ca0a0000020a00000103e89c40000c88e861616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401166ca0a0000020a00000103e89c40000c88e861616161"
  - nbctl: |
      lsp-del b
      lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  - name: b answers after two
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166ca0a0000020a00000103e89c40000c88e861616161"
    expect:
      frames: {}
