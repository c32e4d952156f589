name: A port that sends IGMP queries is a multicast router
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv1
  c: hv2
  d: hv2
nbctl: |
  ls-add sw0
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:0a 10.0.0.10 fd00::10"
  lsp-add sw0 b -- lsp-set-addresses b "0a:00:00:00:00:0b 10.0.0.11 fd00::11"
  lsp-add sw0 c -- lsp-set-addresses c "0a:00:00:00:00:0c 10.0.0.12 fd00::12"
  lsp-add sw0 d -- lsp-set-addresses d "0a:00:00:00:00:0d 10.0.0.13 fd00::13"
  set Logical_Switch sw0 other_config:mcast_snoop=true other_config:mcast_querier=false
steps:
  - name: "d: IGMP query"
    send:
      from: d
      hex: "01005e0000010a000000000d08004500001c000100000102cfd10a00000de00000011164ee9b00000000"
    expect:
      frames:
        a:
          - "01005e0000010a000000000d08004500001c000100000102cfd10a00000de00000011164ee9b00000000"
        b:
          - "01005e0000010a000000000d08004500001c000100000102cfd10a00000de00000011164ee9b00000000"
        c:
          - "01005e0000010a000000000d08004500001c000100000102cfd10a00000de00000011164ee9b00000000"
  - name: "a: stream to 239.1.1.1"
    send:
      from: a
      hex: "01005e0101010a000000000a08004500002000010000401180c00a00000aef0101010fa00035000c172470696e67"
    expect:
      frames: {}
  - name: "b: IGMPv2 join"
    send:
      from: b
      hex: "01005e0101010a000000000b08004500001c000100000102bfd20a00000bef0101011600f9fcef010101"
    expect:
      frames:
        d:
          - "01005e0101010a000000000b08004500001c000100000102bfd20a00000bef0101011600f9fcef010101"
  - name: "a: stream to 239.1.1.1"
    send:
      from: a
      hex: "01005e0101010a000000000a08004500002000010000401180c00a00000aef0101010fa00035000c172470696e67"
    expect:
      frames:
        b:
          - "01005e0101010a000000000a08004500002000010000401180c00a00000aef0101010fa00035000c172470696e67"
