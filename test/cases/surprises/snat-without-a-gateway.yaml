name: SNAT does nothing on a router with neither a chassis nor a gateway port
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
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
  lr-nat-add r0 snat 10.0.1.1 10.0.0.0/24
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: echo to 10.0.1.11"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002400010000400165c30a00000b0a00010b08004442a7ac00010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000024000100003f0166c30a00000b0a00010b08004442a7ac00010001020304050607"
  - name: "d: echo reply to 10.0.0.11"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002400010000400165c30a00010b0a00000b00004c42a7ac00010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000024000100003f0166c30a00010b0a00000b00004c42a7ac00010001020304050607"
  - nbctl: |
      set Logical_Router r0 options:chassis=hv1
  - name: "a: echo to 10.0.1.11"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002400010000400165c30a00000b0a00010b08004441a7ad00010001020304050607"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000024000100003f0165cd0a0001010a00010b08004441a7ad00010001020304050607"
  - name: "d: echo reply to 10.0.1.1"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002400010000400164cd0a00010b0a00010100004c41a7ad00010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000024000100003f0166c30a00010b0a00000b00004c41a7ad00010001020304050607"
