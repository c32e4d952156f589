name: One VM reaches another by its floating IP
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
  d: hv2
  b: hv1
nbctl: |
  ls-add sw0
  ls-add sw1
  lr-add r0
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24 fd00::1/64
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r0 r0-sw1 0a:00:00:00:00:02 10.0.1.1/24 fd01::1/64
  lsp-add sw1 sw1-r0 -- lsp-set-type sw1-r0 router -- lsp-set-addresses sw1-r0 router -- lsp-set-options sw1-r0 router-port=r0-sw1
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:03 10.0.0.11 fd00::11"
  lsp-add sw1 d -- lsp-set-addresses d "0a:00:00:00:00:04 10.0.1.11 fd01::11"
  lsp-add sw0 b -- lsp-set-addresses b "0a:00:00:00:00:05 10.0.0.12 fd00::12"
  ls-add ext
  lsp-add ext ln-ext -- lsp-set-type ln-ext localnet -- lsp-set-addresses ln-ext unknown -- lsp-set-options ln-ext network_name=physnet
  lrp-add r0 r0-ext 0a:00:00:00:00:06 172.16.0.1/24 fd72::1/64
  lsp-add ext ext-r0 -- lsp-set-type ext-r0 router -- lsp-set-addresses ext-r0 router -- lsp-set-options ext-r0 router-port=r0-ext
  lrp-set-gateway-chassis r0-ext hv2 20
  lr-nat-add r0 dnat_and_snat 172.16.0.10 10.0.0.11
  lr-nat-add r0 dnat_and_snat 172.16.0.11 10.0.1.11
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: echo to 172.16.0.11"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000024000100004001c4b20a00000bac10000b080054ac974200010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000024000100003e01c5b3ac10000a0a00010b080054ac974200010001020304050607"
  - name: "d: echo reply to 172.16.0.10"
    send:
      from: d
      hex: "0a00000000020a0000000004080045000024000100004001c3b30a00010bac10000a00005cac974200010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000024000100003e01c6b2ac10000b0a00000b00005cac974200010001020304050607"
  - name: "d: ARP for 10.0.1.1"
    send:
      from: d
      hex: "ffffffffffff0a0000000004080600010800060400010a00000000040a00010b0000000000000a000101"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080600010800060400020a00000000020a0001010a00000000040a00010b"
  - name: "d: TCP S to 172.16.0.10:22"
    send:
      from: d
      hex: "0a00000000020a0000000004080045000028000100004006c3aa0a00010bac10000a97430016000003e800000000500220003d7c0000"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000028000100003e06c6a9ac10000b0a00000b97430016000003e800000000500220003e7b0000"
  - name: "a: SYN-ACK to 172.16.0.11"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000028000100004006c4a90a00000bac10000b0016974300001388000003e9501220002ae20000"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000028000100003e06c5aaac10000a0a00010b0016974300001388000003e95012200029e30000"
  - name: "d: TCP data to 172.16.0.10:22"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002c000100004006c3a60a00010bac10000a97430016000003e900001389501820004b07000070696e67"
    expect:
      frames:
        a:
          - "0a00000000030a000000000108004500002c000100003e06c6a5ac10000b0a00000b97430016000003e900001389501820004c06000070696e67"
  - name: "a: TCP data back to 172.16.0.11"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002c000100004006c4a50a00000bac10000b0016974300001389000003ed501820004bfc0000706f6e67"
    expect:
      frames:
        d:
          - "0a00000000040a000000000208004500002c000100003e06c5a6ac10000a0a00010b0016974300001389000003ed501820004afd0000706f6e67"
