name: Router policies drop, allow and reroute
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  d: hv2
  b: hv1
  fw: hv2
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
  lsp-add sw1 fw -- lsp-set-addresses fw "0a:00:00:00:00:06 10.0.1.12"
  lr-policy-add r0 10 'ip4.src == 10.0.0.0/24 && udp' drop
  lr-policy-add r0 20 'ip4.src == 10.0.0.12 && udp' allow
  lr-policy-add r0 30 'ip4 && tcp.dst == 80' reroute 10.0.1.12
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: UDP to 10.0.1.11:53"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002000010000401165b70a00000b0a00010b9f530035000c6c6770696e67"
    expect:
      frames: {}
  - name: "b: ARP for 10.0.0.1"
    send:
      from: b
      hex: "ffffffffffff0a0000000005080600010800060400010a00000000050a00000c0000000000000a000001"
    expect:
      frames:
        b:
          - "0a00000000050a0000000001080600010800060400020a00000000010a0000010a00000000050a00000c"
  - name: "b: UDP to 10.0.1.11:53"
    send:
      from: b
      hex: "0a00000000010a000000000508004500002000010000401165b60a00000c0a00010b9f540035000c6c6570696e67"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000020000100003f1166b60a00000c0a00010b9f540035000c6c6570696e67"
  - name: "d: UDP reply to 10.0.0.12"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002000010000401165b60a00010b0a00000c00359f54000c6c5f706f6e67"
    expect:
      frames:
        b:
          - "0a00000000050a0000000001080045000020000100003f1166b60a00010b0a00000c00359f54000c6c5f706f6e67"
  - name: "a: TCP S to 10.0.1.11:80"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002800010000400665ba0a00000b0a00010b9f550050000003e80000000050022000d73f0000"
    expect:
      frames:
        fw:
          - "0a00000000060a0000000002080045000028000100003f0666ba0a00000b0a00010b9f550050000003e80000000050022000d73f0000"
  - name: "a: echo to 10.0.1.11"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002400010000400165c30a00000b0a00010b08004c989f5600010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000024000100003f0166c30a00000b0a00010b08004c989f5600010001020304050607"
  - name: "d: echo reply to 10.0.0.11"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002400010000400165c30a00010b0a00000b000054989f5600010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000024000100003f0166c30a00010b0a00000b000054989f5600010001020304050607"
