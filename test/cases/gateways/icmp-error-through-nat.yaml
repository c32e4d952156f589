name: An ICMP error is translated, inside and out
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
steps:
  - name: "x: ARP for 172.16.0.1"
    send:
      from: x
      hex: "ffffffffffff0a0000000009080600010800060400010a0000000009ac100064000000000000ac100001"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080600010800060400020a0000000008ac1000010a0000000009ac100064"
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: UDP to 172.16.0.100:9"
    send:
      from: a
      hex: "0a00000000010a000000000308004500001d000100004011c4500a00000bac100064a5fa000900092b5978"
    expect:
      frames:
        x:
          - "0a00000000090a000000000808004500001d000100003e11244aac100001ac100064a5fa00090009895278"
  - name: "x: port unreachable"
    send:
      from: x
      hex: "0a00000000080a0000000009080045000039000100004001223eac100064ac1000010303559d000000004500001d000100003e11244aac100001ac100064a5fa00090009895278"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000039000100003e01c644ac1000640a00000b0303b396000000004500001d000100003e11c6500a00000bac100064a5fa000900092b5978"
