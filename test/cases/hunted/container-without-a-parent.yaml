name: A container works only while its parent exists
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  vm: hv1
  near: hv1
  far: hv2
nbctl: |
  ls-add sw
  lsp-add sw vm -- lsp-set-addresses vm "0a:00:00:00:00:01 10.0.0.1"
  lsp-add sw pod vm 7 -- lsp-set-addresses pod "0a:00:00:00:00:02 10.0.0.2"
  lsp-add sw near -- lsp-set-addresses near "0a:00:00:00:00:03 10.0.0.3"
  lsp-add sw far -- lsp-set-addresses far "0a:00:00:00:00:04 10.0.0.4"
steps:
  - name: from the container
    send:
      from: vm
      hex: "0a00000000030a00000000028100000708004500002000010000401166c80a0000020a0000039c4003e8000c88e661616161"
    expect:
      frames:
        near:
          - "0a00000000030a000000000208004500002000010000401166c80a0000020a0000039c4003e8000c88e661616161"
  - name: to the container
    send:
      from: near
      hex: "0a00000000020a000000000308004500002000010000401166c80a0000030a0000029c4003e8000c88e661616161"
    expect:
      frames:
        vm:
          - "0a00000000020a00000000038100000708004500002000010000401166c80a0000030a0000029c4003e8000c88e661616161"
  - nbctl: |
      lsp-del vm
  - name: from the container
    send:
      from: vm
      hex: "0a00000000030a00000000028100000708004500002000010000401166c80a0000020a0000039c4003e8000c88e661616161"
    expect:
      frames: {}
  - name: to the container
    send:
      from: near
      hex: "0a00000000020a000000000308004500002000010000401166c80a0000030a0000029c4003e8000c88e661616161"
    expect:
      frames: {}
