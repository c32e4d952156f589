name: A port chooses its route table, and a static binding its MAC
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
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
  lr-route-add r0 8.8.0.0/16 10.0.1.11
  --route-table=blue lr-route-add r0 8.8.8.0/24 10.0.1.12
  lr-route-add r0 9.9.9.0/24 discard
  lr-route-add r0 7.7.7.0/24 10.0.1.77
  static-mac-binding-add r0-sw1 10.0.1.77 0a:00:00:00:00:0c
steps:
  - name: "a: UDP to 8.8.8.8:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401160b20a00000b080808080fa00035000cf71570696e67"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000020000100003f1161b20a00000b080808080fa00035000cf71570696e67"
  - name: "a: UDP to 7.7.7.7:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401162b40a00000b070707070fa00035000cf91770696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f1163b40a00000b070707070fa00035000cf91770696e67"
  - name: "a: UDP to 9.9.9.9:53"
    send:
      from: a
      hex: "0a00000000010a000000000a0800450000200001000040115eb00a00000b090909090fa00035000cf51370696e67"
    expect:
      frames: {}
  - nbctl: |
      lrp-set-options r0-sw0 route_table=blue
  - name: "a: UDP to 8.8.8.8:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401160b20a00000b080808080fa00035000cf71570696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f1161b20a00000b080808080fa00035000cf71570696e67"
  - name: "a: UDP to 8.8.4.4:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401164b60a00000b080804040fa00035000cfb1970696e67"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.11:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165b70a00000b0a00010b0fa00035000cfc1a70696e67"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000020000100003f1166b70a00000b0a00010b0fa00035000cfc1a70696e67"
