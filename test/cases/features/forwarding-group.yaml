name: A forwarding group answers for its address and picks a child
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
  fwd-group-add g sw0 10.0.0.100 0a:00:00:00:00:0f c
steps:
  - name: "a: ARP for the group"
    send:
      from: a
      hex: "ffffffffffff0a000000000a080600010800060400010a000000000a0a00000a0000000000000a000064"
    expect:
      frames:
        a:
          - "0a000000000a0a000000000f080600010800060400020a000000000f0a0000640a000000000a0a00000a"
  - name: "a: UDP to the group"
    send:
      from: a
      hex: "0a000000000f0a000000000a080045000020000100004011665f0a00000a0a0000640fa00035000cfcc270696e67"
    expect:
      frames:
        c:
          - "0a000000000f0a000000000a080045000020000100004011665f0a00000a0a0000640fa00035000cfcc270696e67"
