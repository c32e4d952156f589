name: A frame that still has a tag after its first is taken off is dropped
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
vifs:
  vm: hv1
nbctl: |
  ls-add sw
  lsp-add sw sw-ln "" 100 -- lsp-set-type sw-ln localnet -- lsp-set-addresses sw-ln unknown -- lsp-set-options sw-ln network_name=physnet
  lsp-add sw vm -- lsp-set-addresses vm "0a:00:00:00:00:01 10.0.0.1"
  lsp-add sw pod vm 7 -- lsp-set-addresses pod "0a:00:00:00:00:02 10.0.0.2"
steps:
  - name: a container, with one tag
    send:
      from: vm
      hex: 0a00000000090a00000000028100000708004500002000010000401166c20a0000020a0000099c4003e8000c000061616161
    expect:
      frames:
        x:
          - 0a00000000090a00000000028100006408004500002000010000401166c20a0000020a0000099c4003e8000c000061616161
  - name: a container, with two
    send:
      from: vm
      hex: 0a00000000090a000000000281000007810003e708004500002000010000401166c20a0000020a0000099c4003e8000c000061616161
    expect:
      frames: {}
  - name: a host, with one tag
    send:
      from: x
      hex: 0a00000000010a00000000098100006408004500002000010000401166c30a0000090a0000019c4003e8000c000061616161
    expect:
      frames:
        vm:
          - 0a00000000010a000000000908004500002000010000401166c30a0000090a0000019c4003e8000c000061616161
  - name: a host, with two
    send:
      from: x
      hex: 0a00000000010a000000000981000064810003e708004500002000010000401166c30a0000090a0000019c4003e8000c000061616161
    expect:
      frames: {}
