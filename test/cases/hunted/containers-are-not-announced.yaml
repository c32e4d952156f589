name: A physical network hears of a VIF, but not of the containers in it
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
vifs:
  vm: hv2
  b: hv1
nbctl: |
  ls-add sw
  lsp-add sw sw-ln -- lsp-set-type sw-ln localnet -- lsp-set-addresses sw-ln unknown -- lsp-set-options sw-ln network_name=physnet
  lsp-add sw vm -- lsp-set-addresses vm "0a:00:00:00:00:01 10.0.0.1"
  lsp-add sw pod vm 7 -- lsp-set-addresses pod "0a:00:00:00:00:02 10.0.0.2"
  lsp-add sw b -- lsp-set-addresses b "0a:00:00:00:00:03 10.0.0.3"
steps:
  - name: b to the VIF, whose place is known
    send:
      from: b
      hex: 0a00000000010a000000000308004500002000010000401166c90a0000030a0000019c4003e8000c000061616161
    expect:
      frames:
        vm:
          - 0a00000000010a000000000308004500002000010000401166c90a0000030a0000019c4003e8000c000061616161
  - name: b to the container, which is flooded
    send:
      from: b
      hex: 0a00000000020a000000000308004500002000010000401166c80a0000030a0000029c4003e8000c000061616161
    expect:
      frames:
        x:
          - 0a00000000020a000000000308004500002000010000401166c80a0000030a0000029c4003e8000c000061616161
        vm:
          - 0a00000000020a00000000038100000708004500002000010000401166c80a0000030a0000029c4003e8000c000061616161
