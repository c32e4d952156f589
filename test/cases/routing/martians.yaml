name: Sources and destinations that a router never forwards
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
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: UDP to 10.0.1.11:9 src=127.0.0.1"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000020000100004011f0c07f0000010a00010b92810009000c046f70696e67"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.11:9 src=224.0.0.9"
    send:
      from: a
      hex: "0a00000000010a00000000030800450000200001000040118fb8e00000090a00010b92820009000ca36570696e67"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.11:9 src=255.255.255.255"
    send:
      from: a
      hex: "0a00000000010a00000000030800450000200001000040116fc2ffffffff0a00010b92830009000c836e70696e67"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.11:9 src=10.0.0.1"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002000010000401165c10a0000010a00010b92840009000c796c70696e67"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.11:9 src=10.0.0.255"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002000010000401164c30a0000ff0a00010b92850009000c786d70696e67"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.11:9 src=10.7.7.7"
    send:
      from: a
      hex: "0a00000000010a00000000030800450000200001000040115eb40a0707070a00010b92860009000c725d70696e67"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000020000100003f115fb40a0707070a00010b92860009000c725d70696e67"
  - name: "a: UDP to 127.0.0.1:9"
    send:
      from: a
      hex: "0a00000000010a0000000003080045000020000100004011f1c00a00000b7f00000192870009000c056970696e67"
    expect:
      frames: {}
