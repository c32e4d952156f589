name: During a migration both chassis deliver to a port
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
  lsp-set-options c requested-chassis=hv1
steps:
  - name: "a: UDP to 10.0.1.12:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165b60a00000b0a00010c0fa00035000cfc1970696e67"
    expect:
      frames: {}
  - nbctl: |
      lsp-set-options c requested-chassis=hv1,hv2
  - name: "a: UDP to 10.0.1.12:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165b60a00000b0a00010c0fa00035000cfc1970696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f1166b60a00000b0a00010c0fa00035000cfc1970696e67"
  - name: "c: UDP to a"
    send:
      from: c
      hex: "0a00000000020a000000000c08004500002000010000401165b60a00010c0a00000b0fa00035000cfc1970696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003f1166b60a00010c0a00000b0fa00035000cfc1970696e67"
  - nbctl: |
      lsp-set-options c requested-chassis=hv2
  - name: "a: UDP to 10.0.1.12:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165b60a00000b0a00010c0fa00035000cfc1970696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f1166b60a00000b0a00010c0fa00035000cfc1970696e67"
  - nbctl: |
      lsp-set-options c iface-id-ver=2
  - name: "a: UDP to 10.0.1.12:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401165b60a00000b0a00010c0fa00035000cfc1970696e67"
    expect:
      frames: {}
