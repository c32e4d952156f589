name: Each gateway port has its own chassis and SNAT address
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
      second: br-second
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
      second: br-second
hosts:
  x:
    network: physnet
  y:
    network: second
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
  ls-add ext2
  lsp-add ext2 ln-ext2 -- lsp-set-type ln-ext2 localnet -- lsp-set-addresses ln-ext2 unknown -- lsp-set-options ln-ext2 network_name=second
  lrp-add r0 r0-ext2 0a:00:00:00:00:04 172.17.0.1/24
  lsp-add ext2 ext2-r0 -- lsp-set-type ext2-r0 router -- lsp-set-addresses ext2-r0 router -- lsp-set-options ext2-r0 router-port=r0-ext2
  lrp-set-gateway-chassis r0-ext2 hv1
  lr-route-add r0 9.0.0.0/8 172.17.0.100
  static-mac-binding-add r0-ext2 172.17.0.100 0a:00:00:00:00:e1
  lr-nat-add r0 snat 172.16.0.1 10.0.0.0/24
  lr-nat-add r0 snat 172.17.0.1 10.0.0.0/16
steps:
  - name: "a: UDP to 8.8.8.8:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401160b20a00000b080808080fa00035000cf71570696e67"
    expect:
      frames:
        x:
          - "0a00000000e00a0000000003080045000020000100003f11bfabac100001080808080fa00035000c550f70696e67"
  - name: "a: UDP to 9.9.9.9:53"
    send:
      from: a
      hex: "0a00000000010a000000000a0800450000200001000040115eb00a00000b090909090fa00035000cf51370696e67"
    expect:
      frames:
        y:
          - "0a00000000e10a0000000004080045000020000100003f11bda8ac110001090909090fa00035000c530c70696e67"
  - name: "y: reply"
    send:
      from: y
      hex: "0a00000000040a00000000e1080045000020000100004011bca809090909ac11000100350fa0000c530c70696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003f115fb0090909090a00000b00350fa0000cf51370696e67"
  - name: "x: reply"
    send:
      from: x
      hex: "0a00000000030a00000000e0080045000020000100004011beab08080808ac10000100350fa0000c550f70696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003f1161b2080808080a00000b00350fa0000cf71570696e67"
  - name: "y: ARP for the router"
    send:
      from: y
      hex: "ffffffffffff0a00000000e1080600010800060400010a00000000e1ac110064000000000000ac110001"
    expect:
      frames:
        y:
          - "0a00000000e10a0000000004080600010800060400020a0000000004ac1100010a00000000e1ac110064"
