name: A VM on a chassis without the bridge mapping cannot reach its provider network
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
vifs:
  a: hv1
  b: hv2
nbctl: |
  ls-add ext
  lsp-add ext ln-ext -- lsp-set-type ln-ext localnet -- lsp-set-addresses ln-ext unknown -- lsp-set-options ln-ext network_name=physnet
  lsp-add ext a -- lsp-set-addresses a "0a:00:00:00:00:01 172.16.0.11"
  lsp-add ext b -- lsp-set-addresses b "0a:00:00:00:00:02 172.16.0.12"
steps:
  - name: "a: ARP for 172.16.0.100"
    send:
      from: a
      hex: "ffffffffffff0a0000000001080600010800060400010a0000000001ac10000b000000000000ac100064"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000001080600010800060400010a0000000001ac10000b000000000000ac100064"
        x:
          - "ffffffffffff0a0000000001080600010800060400010a0000000001ac10000b000000000000ac100064"
  - name: "x: ARP reply to 172.16.0.11"
    send:
      from: x
      hex: "0a00000000010a0000000003080600010800060400020a0000000003ac1000640a0000000001ac10000b"
    expect:
      frames: {}
  - name: "b: ARP for 172.16.0.100"
    send:
      from: b
      hex: "ffffffffffff0a0000000002080600010800060400010a0000000002ac10000c000000000000ac100064"
    expect:
      frames:
        x:
          - "ffffffffffff0a0000000002080600010800060400010a0000000002ac10000c000000000000ac100064"
  - name: "x: ARP reply to 172.16.0.12"
    send:
      from: x
      hex: "0a00000000020a0000000003080600010800060400020a0000000003ac1000640a0000000002ac10000c"
    expect:
      frames:
        b:
          - "0a00000000020a0000000003080600010800060400020a0000000003ac1000640a0000000002ac10000c"
  - name: "b: echo to 172.16.0.100"
    send:
      from: b
      hex: "0a00000000030a00000000020800450000240001000040012248ac10000cac10006408003186ba6800010001020304050607"
    expect:
      frames:
        x:
          - "0a00000000030a00000000020800450000240001000040012248ac10000cac10006408003186ba6800010001020304050607"
  - name: "x: echo reply to 172.16.0.12"
    send:
      from: x
      hex: "0a00000000020a00000000030800450000240001000040012248ac100064ac10000c00003986ba6800010001020304050607"
    expect:
      frames:
        b:
          - "0a00000000020a00000000030800450000240001000040012248ac100064ac10000c00003986ba6800010001020304050607"
