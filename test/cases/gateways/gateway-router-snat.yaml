name: SNAT on a gateway router behind a join switch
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
  ls-add join
  lr-add gw -- set Logical_Router gw options:chassis=hv2
  lrp-add r0 r0-join 0a:00:00:00:00:06 100.64.0.1/24 fd64::1/64
  lsp-add join join-r0 -- lsp-set-type join-r0 router -- lsp-set-addresses join-r0 router -- lsp-set-options join-r0 router-port=r0-join
  lrp-add gw gw-join 0a:00:00:00:00:07 100.64.0.2/24 fd64::2/64
  lsp-add join join-gw -- lsp-set-type join-gw router -- lsp-set-addresses join-gw router -- lsp-set-options join-gw router-port=gw-join
  ls-add ext
  lsp-add ext ln-ext -- lsp-set-type ln-ext localnet -- lsp-set-addresses ln-ext unknown -- lsp-set-options ln-ext network_name=physnet
  lrp-add gw gw-ext 0a:00:00:00:00:08 172.16.0.1/24 fd72::1/64
  lsp-add ext ext-gw -- lsp-set-type ext-gw router -- lsp-set-addresses ext-gw router -- lsp-set-options ext-gw router-port=gw-ext
  lr-route-add r0 0.0.0.0/0 100.64.0.2
  lr-route-add gw 10.0.0.0/16 100.64.0.1
  lr-route-add r0 ::/0 fd64::2
  lr-route-add gw fd00::/15 fd64::1
  lr-nat-add gw snat 172.16.0.1 10.0.0.0/16
  lr-nat-add gw snat 172.16.0.2 10.0.1.0/24
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: TCP S to 172.16.0.100:80"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000028000100004006c4500a00000bac1000649d930050000003e8000000005002200037980000"
    expect:
      frames:
        x:
          - "ffffffffffff0a0000000008080600010800060400010a0000000008ac100001000000000000ac100064"
  - name: "x: ARP reply to 172.16.0.1"
    send:
      from: x
      hex: "0a00000000080a0000000009080600010800060400020a0000000009ac1000640a0000000008ac100001"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000028000100003e06244aac100001ac1000649d930050000003e8000000005002200095910000"
  - name: "x: SYN-ACK to 172.16.0.1"
    send:
      from: x
      hex: "0a00000000080a0000000009080045000028000100004006224aac100064ac10000100509d9300001388000003e95012200081f80000"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000028000100003e06c650ac1000640a00000b00509d9300001388000003e95012200023ff0000"
  - name: "a: TCP data to 172.16.0.100:80"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002c000100004006c44c0a00000bac1000649d930050000003e900001389501820004523000070696e67"
    expect:
      frames:
        x:
          - "0a00000000090a000000000808004500002c000100003e062446ac100001ac1000649d930050000003e90000138950182000a31c000070696e67"
  - name: "x: TCP data back to 172.16.0.1"
    send:
      from: x
      hex: "0a00000000080a000000000908004500002c0001000040062246ac100064ac10000100509d9300001389000003ed50182000a3120000706f6e67"
    expect:
      frames:
        a:
          - "0a00000000030a000000000108004500002c000100003e06c64cac1000640a00000b00509d9300001389000003ed5018200045190000706f6e67"
  - name: "a: echo to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000024000100004001c4590a00000bac10006408004e5a9d9400010001020304050607"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000024000100003e012453ac100001ac10006408004e5a9d9400010001020304050607"
  - name: "x: echo reply to 172.16.0.1"
    send:
      from: x
      hex: "0a00000000080a00000000090800450000240001000040012253ac100064ac1000010000565a9d9400010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000024000100003e01c659ac1000640a00000b0000565a9d9400010001020304050607"
  - name: "d: ARP for 10.0.1.1"
    send:
      from: d
      hex: "ffffffffffff0a0000000004080600010800060400010a00000000040a00010b0000000000000a000101"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080600010800060400020a00000000020a0001010a00000000040a00010b"
  - name: "d: UDP to 172.16.0.100:53"
    send:
      from: d
      hex: "0a00000000020a0000000004080045000020000100004011c34d0a00010bac1000649d950035000ccbbb70696e67"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000020000100003e112446ac100002ac1000649d950035000c2ab470696e67"
  - name: "x: UDP reply to 172.16.0.2"
    send:
      from: x
      hex: "0a00000000080a00000000090800450000200001000040112246ac100064ac10000200359d95000c2aae706f6e67"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000020000100003e11c54dac1000640a00010b00359d95000ccbb5706f6e67"
