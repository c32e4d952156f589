name: With redirect-type=bridged and chassis MACs, routed traffic stays on the physical network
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
  a: hv1
  b: hv1
  c: hv2
nbctl: |
  ls-add sw0
  ls-add sw1
  lr-add r0
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24 fd00::1/64
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r0 r0-sw1 0a:00:00:00:00:02 10.0.1.1/24 fd01::1/64
  lsp-add sw1 sw1-r0 -- lsp-set-type sw1-r0 router -- lsp-set-addresses sw1-r0 router -- lsp-set-options sw1-r0 router-port=r0-sw1
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:0a 10.0.0.11 fd00::11"
  lsp-add sw1 b -- lsp-set-addresses b "0a:00:00:00:00:0b 10.0.1.11 fd01::11"
  lsp-add sw1 c -- lsp-set-addresses c "0a:00:00:00:00:0c 10.0.1.12 fd01::12"
  ls-add ext
  lsp-add ext ln-ext -- lsp-set-type ln-ext localnet -- lsp-set-addresses ln-ext unknown -- lsp-set-options ln-ext network_name=physnet
  lrp-add r0 r0-ext 0a:00:00:00:00:03 172.16.0.1/24
  lsp-add ext ext-r0 -- lsp-set-type ext-r0 router -- lsp-set-addresses ext-r0 router -- lsp-set-options ext-r0 router-port=r0-ext
  lrp-set-gateway-chassis r0-ext hv2
  lr-route-add r0 0.0.0.0/0 172.16.0.100
  static-mac-binding-add r0-ext 172.16.0.100 0a:00:00:00:00:e0
  lsp-add sw0 ln-sw0 "" 10 -- lsp-set-type ln-sw0 localnet -- lsp-set-addresses ln-sw0 unknown -- lsp-set-options ln-sw0 network_name=physnet
  lsp-add sw1 ln-sw1 "" 11 -- lsp-set-type ln-sw1 localnet -- lsp-set-addresses ln-sw1 unknown -- lsp-set-options ln-sw1 network_name=physnet
  lrp-set-options r0-ext redirect-type=bridged
steps:
  - vsctl:
      hv1: |
        set Open_vSwitch . external_ids:ovn-chassis-mac-mappings='"physnet:0a:ff:00:00:00:01"'
      hv2: |
        set Open_vSwitch . external_ids:ovn-chassis-mac-mappings='"physnet:0a:ff:00:00:00:02"'
  - name: "a: UDP to 10.0.1.12:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165b60a00000b0a00010c0fa00035000cfc1970696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f1166b60a00000b0a00010c0fa00035000cfc1970696e67"
  - name: "c: reply"
    send:
      from: c
      hex: "0a00000000020a000000000c08004500002000010000401165b60a00010c0a00000b00350fa0000cfc1970696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003f1166b60a00010c0a00000b00350fa0000cfc1970696e67"
  - name: "a: UDP to 8.8.8.8:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401160b20a00000b080808080fa00035000cf71570696e67"
    expect:
      frames:
        x:
          - "0a00000000e00a0000000003080045000020000100003e1162b20a00000b080808080fa00035000cf71570696e67"
