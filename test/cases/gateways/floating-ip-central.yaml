name: A floating IP served by the gateway chassis, on a VLAN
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
  lsp-add ext ln-ext "" 40 -- lsp-set-type ln-ext localnet -- lsp-set-addresses ln-ext unknown -- lsp-set-options ln-ext network_name=physnet
  lrp-add r0 r0-ext 0a:00:00:00:00:06 172.16.0.1/24 fd72::1/64
  lsp-add ext ext-r0 -- lsp-set-type ext-r0 router -- lsp-set-addresses ext-r0 router -- lsp-set-options ext-r0 router-port=r0-ext
  lrp-set-gateway-chassis r0-ext hv2 20
  lr-nat-add r0 dnat_and_snat 172.16.0.10 10.0.0.11
steps:
  - name: "x: ARP for 172.16.0.10"
    send:
      from: x
      hex: "ffffffffffff0a000000000781000028080600010800060400010a0000000007ac100064000000000000ac10000a"
    expect:
      frames:
        x:
          - "0a00000000070a000000000681000028080600010800060400020a0000000006ac10000a0a0000000007ac100064"
  - name: "x: TCP S to 172.16.0.10:22"
    send:
      from: x
      hex: "0a00000000060a0000000007810000280800450000280001000040062241ac100064ac10000a81220016000003e80000000050022000b2330000"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000028000100003f06c550ac1000640a00000b81220016000003e8000000005002200054430000"
  - name: "a: SYN-ACK to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000028000100004006c4500a00000bac1000640016812200001388000003e95012200040aa0000"
    expect:
      frames:
        x:
          - "0a00000000070a000000000681000028080045000028000100003f062341ac10000aac1000640016812200001388000003e9501220009e9a0000"
  - name: "x: TCP data to 172.16.0.10:22"
    send:
      from: x
      hex: "0a00000000060a00000000078100002808004500002c000100004006223dac100064ac10000a81220016000003e90000138950182000bfbe000070696e67"
    expect:
      frames:
        a:
          - "0a00000000030a000000000108004500002c000100003f06c54cac1000640a00000b81220016000003e9000013895018200061ce000070696e67"
  - name: "a: TCP data back to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002c000100004006c44c0a00000bac1000640016812200001389000003ed5018200061c40000706f6e67"
    expect:
      frames:
        x:
          - "0a00000000070a00000000068100002808004500002c000100003f06233dac10000aac1000640016812200001389000003ed50182000bfb40000706f6e67"
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: echo to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000024000100004001c4590a00000bac10006408006acb812300010001020304050607"
    expect:
      frames:
        x:
          - "0a00000000070a000000000681000028080045000024000100003f01234aac10000aac10006408006acb812300010001020304050607"
  - name: "x: echo reply to 172.16.0.10"
    send:
      from: x
      hex: "0a00000000060a000000000781000028080045000024000100004001224aac100064ac10000a000072cb812300010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000024000100003f01c559ac1000640a00000b000072cb812300010001020304050607"
