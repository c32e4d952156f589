name: NAT that is stateless, or limited to some peers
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
  --stateless lr-nat-add r0 dnat_and_snat 172.16.0.12 10.0.1.12
  lr-nat-add r0 snat 172.16.0.1 10.0.0.0/24
  create Address_Set name=peers addresses=8.8.8.8
  lr-nat-update-ext-ip r0 snat 10.0.0.0/24 peers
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
        x:
          - "0a00000000e00a0000000003080045000020000100003f115fb00a00000b090909090fa00035000cf51370696e67"
  - name: "x: reply"
    send:
      from: x
      hex: "0a00000000030a00000000e0080045000020000100004011beab08080808ac10000100350fa0000c550f70696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003f1161b2080808080a00000b00350fa0000cf71570696e67"
  - nbctl: |
      lr-nat-del r0 snat
      lr-nat-add r0 snat 172.16.0.1 10.0.0.0/24
      --is-exempted lr-nat-update-ext-ip r0 snat 10.0.0.0/24 peers
  - name: "a: UDP to 8.8.8.8:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401160b20a00000b080808080fa10035000cf71470696e67"
    expect:
      frames:
        x:
          - "0a00000000e00a0000000003080045000020000100003f1161b20a00000b080808080fa10035000cf71470696e67"
  - name: "a: UDP to 9.9.9.9:53"
    send:
      from: a
      hex: "0a00000000010a000000000a0800450000200001000040115eb00a00000b090909090fa10035000cf51270696e67"
    expect:
      frames:
        x:
          - "0a00000000e00a0000000003080045000020000100003f11bda9ac100001090909090fa10035000c530c70696e67"
  - name: "x: a SYN-ACK that nothing asked for"
    send:
      from: x
      hex: "0a00000000030a00000000e0080045000028000100004006bea308080808ac10000c00500fa000001388000003e950122000ac450000"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000028000100003f0660b4080808080a00010c00500fa000001388000003e9501220004d560000"
  - name: "c: UDP out"
    send:
      from: c
      hex: "0a00000000020a000000000c0800450000200001000040115fb10a00010c080808080fa00035000cf61470696e67"
    expect:
      frames:
        x:
          - "0a00000000e00a0000000003080045000020000100003f11bfa0ac10000c080808080fa00035000c550470696e67"
