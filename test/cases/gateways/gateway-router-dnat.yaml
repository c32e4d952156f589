name: DNAT and 1:1 NAT on a gateway router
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
  lr-nat-add gw dnat 172.16.0.10 10.0.0.11
  lr-nat-add gw dnat_and_snat 172.16.0.11 10.0.1.11
steps:
  - name: "x: ARP for 172.16.0.10"
    send:
      from: x
      hex: "ffffffffffff0a0000000009080600010800060400010a0000000009ac100064000000000000ac10000a"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080600010800060400020a0000000008ac10000a0a0000000009ac100064"
  - name: "x: TCP S to 172.16.0.10:22"
    send:
      from: x
      hex: "0a00000000080a00000000090800450000280001000040062241ac100064ac10000a8e1b0016000003e80000000050022000a53a0000"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000028000100003e06c650ac1000640a00000b8e1b0016000003e80000000050022000474a0000"
  - name: "a: SYN-ACK to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000028000100004006c4500a00000bac10006400168e1b00001388000003e95012200033b10000"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000028000100003e062441ac10000aac10006400168e1b00001388000003e95012200091a10000"
  - name: "x: TCP data to 172.16.0.10:22"
    send:
      from: x
      hex: "0a00000000080a000000000908004500002c000100004006223dac100064ac10000a8e1b0016000003e90000138950182000b2c5000070696e67"
    expect:
      frames:
        a:
          - "0a00000000030a000000000108004500002c000100003e06c64cac1000640a00000b8e1b0016000003e9000013895018200054d5000070696e67"
  - name: "a: TCP data back to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002c000100004006c44c0a00000bac10006400168e1b00001389000003ed5018200054cb0000706f6e67"
    expect:
      frames:
        x:
          - "0a00000000090a000000000808004500002c000100003e06243dac10000aac10006400168e1b00001389000003ed50182000b2bb0000706f6e67"
  - name: "x: ARP for 172.16.0.11"
    send:
      from: x
      hex: "ffffffffffff0a0000000009080600010800060400010a0000000009ac100064000000000000ac10000b"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080600010800060400020a0000000008ac10000b0a0000000009ac100064"
  - name: "x: echo to 172.16.0.11"
    send:
      from: x
      hex: "0a00000000080a00000000090800450000240001000040012249ac100064ac10000b08005dd28e1c00010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000024000100003e01c559ac1000640a00010b08005dd28e1c00010001020304050607"
  - name: "d: echo reply to 172.16.0.100"
    send:
      from: d
      hex: "0a00000000020a0000000004080045000024000100004001c3590a00010bac100064000065d28e1c00010001020304050607"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000024000100003e012449ac10000bac100064000065d28e1c00010001020304050607"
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
      hex: "0a00000000020a0000000004080045000020000100004011c34d0a00010bac1000648e1d0035000cdb3370696e67"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000020000100003e11243dac10000bac1000648e1d0035000c3a2370696e67"
  - name: "x: UDP reply to 172.16.0.11"
    send:
      from: x
      hex: "0a00000000080a0000000009080045000020000100004011223dac100064ac10000b00358e1d000c3a1d706f6e67"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000020000100003e11c54dac1000640a00010b00358e1d000cdb2d706f6e67"
  - name: "b: ARP for 10.0.0.1"
    send:
      from: b
      hex: "ffffffffffff0a0000000005080600010800060400010a00000000050a00000c0000000000000a000001"
    expect:
      frames:
        b:
          - "0a00000000050a0000000001080600010800060400020a00000000010a0000010a00000000050a00000c"
  - name: "b: UDP to 172.16.0.100:53"
    send:
      from: b
      hex: "0a00000000010a0000000005080045000020000100004011c44c0a00000cac1000648e1e0035000cdc3170696e67"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000020000100003e11c64c0a00000cac1000648e1e0035000cdc3170696e67"
  - name: "x: UDP reply to 10.0.0.12"
    send:
      from: x
      hex: "0a00000000080a0000000009080045000020000100004011c44cac1000640a00000c00358e1e000cdc2b706f6e67"
    expect:
      frames:
        b:
          - "0a00000000050a0000000001080045000020000100003e11c64cac1000640a00000c00358e1e000cdc2b706f6e67"
