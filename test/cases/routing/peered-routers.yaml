name: Two routers joined directly by peer ports
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  d: hv2
nbctl: |
  ls-add sw0
  ls-add sw1
  lr-add r0
  lr-add r1
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r1 r1-sw1 0a:00:00:00:00:02 10.0.1.1/24
  lsp-add sw1 sw1-r1 -- lsp-set-type sw1-r1 router -- lsp-set-addresses sw1-r1 router -- lsp-set-options sw1-r1 router-port=r1-sw1
  lrp-add r0 r0-r1 0a:00:00:00:00:03 100.64.0.1/30 peer=r1-r0
  lrp-add r1 r1-r0 0a:00:00:00:00:04 100.64.0.2/30 peer=r0-r1
  lr-route-add r0 10.0.1.0/24 100.64.0.2
  lr-route-add r1 10.0.0.0/24 100.64.0.1
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:05 10.0.0.11"
  lsp-add sw1 d -- lsp-set-addresses d "0a:00:00:00:00:06 10.0.1.11"
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000005080600010800060400010a00000000050a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000050a0000000001080600010800060400020a00000000010a0000010a00000000050a00000b"
  - name: "a: echo to 10.0.1.11"
    send:
      from: a
      hex: "0a00000000010a000000000508004500002400010000400165c30a00000b0a00010b08006aab814300010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000060a0000000002080045000024000100003e0167c30a00000b0a00010b08006aab814300010001020304050607"
  - name: "d: echo reply to 10.0.0.11"
    send:
      from: d
      hex: "0a00000000020a000000000608004500002400010000400165c30a00010b0a00000b000072ab814300010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000050a0000000001080045000024000100003e0167c30a00010b0a00000b000072ab814300010001020304050607"
  - name: "a: echo to 100.64.0.2"
    send:
      from: a
      hex: "0a00000000010a00000000050800450000240001000040010c8c0a00000b6440000208006aaa814400010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000050a000000000108004500002400010000fd014f8b644000020a00000b000072aa814400010001020304050607"
  - name: "a: UDP to 10.0.1.11:33434 ttl=2"
    send:
      from: a
      hex: "0a00000000010a0000000005080045000020000100000211a3b70a00000b0a00010b8145829a000c081070696e67"
    expect:
      frames:
        a:
          - "0a00000000050a000000000108004500003c00004000fd010f74644000020a00000b0b000a330000000045000020000100000111a4b70a00000b0a00010b8145829a000c081070696e67"
  - nbctl: |
      lrp-set-enabled r1-r0 disabled
  - name: "a: echo to 10.0.1.11"
    send:
      from: a
      hex: "0a00000000010a000000000508004500002400010000400165c30a00000b0a00010b08006aa8814600010001020304050607"
    expect:
      frames: {}
