name: always_learn_from_arp_request decides whether a router learns from others' requests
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
  lsp-set-addresses c unknown
  set Logical_Router r0 options:always_learn_from_arp_request=false
steps:
  - name: "c: ARP for somebody else"
    send:
      from: c
      hex: "ffffffffffff0a000000000c080600010800060400010a000000000c0a0001320000000000000a00013c"
    expect:
      frames:
        b:
          - "ffffffffffff0a000000000c080600010800060400010a000000000c0a0001320000000000000a00013c"
  - name: "a: UDP to 10.0.1.50:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165900a00000b0a0001320fa00035000cfbf370696e67"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000132"
        c:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000132"
  - name: "c: ARP for the router"
    send:
      from: c
      hex: "ffffffffffff0a000000000c080600010800060400010a000000000c0a0001330000000000000a000101"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080600010800060400020a00000000020a0001010a000000000c0a000133"
  - name: "a: UDP to 10.0.1.51:53"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011658f0a00000b0a0001330fa00035000cfbf270696e67"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000133"
        c:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000133"
  - name: "c: gratuitous ARP from a new MAC"
    send:
      from: c
      hex: "ffffffffffff0a000000000d080600010800060400010a000000000d0a0001330000000000000a000133"
    expect:
      frames:
        b:
          - "ffffffffffff0a000000000d080600010800060400010a000000000d0a0001330000000000000a000133"
  - name: "a: UDP to 10.0.1.51:53"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011658f0a00000b0a0001330fa00035000cfbf270696e67"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000133"
        c:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000133"
