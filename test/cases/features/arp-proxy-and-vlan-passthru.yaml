name: A router port answers for other addresses, and a switch carries guests' tags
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
  lsp-set-options sw0-r0 router-port=r0-sw0 arp_proxy="169.254.1.1 169.254.1.2"
steps:
  - name: "a: ARP for a proxied address"
    send:
      from: a
      hex: "ffffffffffff0a000000000a080600010800060400010a000000000a0a00000b000000000000a9fe0102"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080600010800060400020a0000000001a9fe01020a000000000a0a00000b"
  - name: "b: tagged UDP"
    send:
      from: b
      hex: "0a000000000c0a000000000b8100000708004500002000010000401164b60a00010b0a00010c0fa00035000cfb1970696e67"
    expect:
      frames: {}
  - nbctl: |
      set Logical_Switch sw1 other_config:vlan-passthru=true
  - name: "b: tagged UDP"
    send:
      from: b
      hex: "0a000000000c0a000000000b8100000708004500002000010000401164b60a00010b0a00010c0fa00035000cfb1970696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a000000000b8100000708004500002000010000401164b60a00010b0a00010c0fa00035000cfb1970696e67"
  - name: "b: tagged ARP"
    send:
      from: b
      hex: "ffffffffffff0a000000000b81000007080600010800060400010a000000000b0a00010b0000000000000a00010c"
    expect:
      frames:
        c:
          - "ffffffffffff0a000000000b81000007080600010800060400010a000000000b0a00010b0000000000000a00010c"
