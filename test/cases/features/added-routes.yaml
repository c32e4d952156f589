name: add_route gives a neighboring router a route to a floating IP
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
  ls-add join
  lr-add r0
  lr-add r1
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r1 r1-sw1 0a:00:00:00:00:02 10.0.1.1/24
  lsp-add sw1 sw1-r1 -- lsp-set-type sw1-r1 router -- lsp-set-addresses sw1-r1 router -- lsp-set-options sw1-r1 router-port=r1-sw1
  lrp-add r0 r0-join 0a:00:00:00:00:03 100.64.0.1/24
  lsp-add join join-r0 -- lsp-set-type join-r0 router -- lsp-set-addresses join-r0 router -- lsp-set-options join-r0 router-port=r0-join
  lrp-add r1 r1-join 0a:00:00:00:00:04 100.64.0.2/24
  lsp-add join join-r1 -- lsp-set-type join-r1 router -- lsp-set-addresses join-r1 router -- lsp-set-options join-r1 router-port=r1-join
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:0a 10.0.0.11"
  lsp-add sw1 b -- lsp-set-addresses b "0a:00:00:00:00:0b 10.0.1.11"
  lsp-add sw1 c -- lsp-set-addresses c "0a:00:00:00:00:0c 10.0.1.12"
  lrp-set-gateway-chassis r0-join hv1
  lrp-set-gateway-chassis r1-join hv1
  lr-nat-add r0 snat 100.64.0.1 10.0.0.0/24
  --add-route lr-nat-add r1 dnat_and_snat 30.0.0.1 10.0.1.11
  lr-nat-add r1 dnat_and_snat 30.0.0.2 10.0.1.12
steps:
  - name: "a: UDP to 30.0.0.1:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401152c10a00000b1e0000010fa00035000ce92470696e67"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000020000100003e110d81644000010a00010b0fa00035000ca1e470696e67"
  - name: "b: reply"
    send:
      from: b
      hex: "0a00000000020a000000000b0800450000200001000040110b810a00010b6440000100350fa0000ca1e470696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003e1154c11e0000010a00000b00350fa0000ce92470696e67"
  - name: "a: UDP to 30.0.0.2:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401152c00a00000b1e0000020fa00035000ce92370696e67"
    expect:
      frames: {}
