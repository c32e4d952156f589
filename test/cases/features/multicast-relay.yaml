name: A router relays a stream to a switch with listeners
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
  set Logical_Switch sw0 other_config:mcast_snoop=true other_config:mcast_querier=false
  set Logical_Switch sw1 other_config:mcast_snoop=true other_config:mcast_querier=false
  set Logical_Router r0 options:mcast_relay=true
steps:
  - name: "a: stream to 239.1.1.1"
    send:
      from: a
      hex: "01005e0101010a000000000a08004500002000010000401180bf0a00000bef0101010fa00035000c172370696e67"
    expect:
      frames: {}
  - name: "c: IGMPv2 join"
    send:
      from: c
      hex: "01005e0101010a000000000c08004500001c000100000102bed10a00010cef0101011600f9fcef010101"
    expect:
      frames: {}
  - name: "a: stream to 239.1.1.1"
    send:
      from: a
      hex: "01005e0101010a000000000a08004500002000010000401180bf0a00000bef0101010fa00035000c172370696e67"
    expect:
      frames:
        c:
          - "01005e0101010a0000000002080045000020000100003f1181bf0a00000bef0101010fa00035000c172370696e67"
  - name: "a: stream to 239.2.2.2"
    send:
      from: a
      hex: "01005e0202020a000000000a0800450000200001000040117fbd0a00000bef0202020fa00035000c162170696e67"
    expect:
      frames: {}
  - nbctl: |
      set Logical_Router_Port r0-sw1 options:mcast_flood=true -- lsp-set-options b mcast_flood=true
  - name: "a: stream to 239.2.2.2"
    send:
      from: a
      hex: "01005e0202020a000000000a0800450000200001000040117fbd0a00000bef0202020fa00035000c162170696e67"
    expect:
      frames:
        b:
          - "01005e0202020a0000000002080045000020000100003f1180bd0a00000bef0202020fa00035000c162170696e67"
  - name: "a: stream to 239.1.1.1"
    send:
      from: a
      hex: "01005e0101010a000000000a08004500002000010000401180bf0a00000bef0101010fa00035000c172370696e67"
    expect:
      frames:
        b:
          - "01005e0101010a0000000002080045000020000100003f1181bf0a00000bef0101010fa00035000c172370696e67"
        c:
          - "01005e0101010a0000000002080045000020000100003f1181bf0a00000bef0101010fa00035000c172370696e67"
