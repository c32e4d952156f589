name: A virtual port follows the parent that last announced it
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
  lsp-add sw1 vip -- lsp-set-type vip virtual -- lsp-set-addresses vip "0a:00:00:00:00:0f 10.0.1.100" -- lsp-set-options vip virtual-ip=10.0.1.100 virtual-parents=b,c
steps:
  - name: "a: UDP to 10.0.1.100:53"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011655e0a00000b0a0001640fa00035000cfbc170696e67"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000164"
        c:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000164"
  - name: "b: gratuitous ARP"
    send:
      from: b
      hex: "ffffffffffff0a000000000b080600010800060400010a000000000b0a0001640000000000000a000164"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000020000100003f11665e0a00000b0a0001640fa00035000cfbc170696e67"
        c:
          - "ffffffffffff0a000000000b080600010800060400010a000000000b0a0001640000000000000a000164"
  - name: "a: UDP to 10.0.1.100:53"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011655e0a00000b0a0001640fa00035000cfbc170696e67"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000020000100003f11665e0a00000b0a0001640fa00035000cfbc170696e67"
  - name: "c: ARP for the virtual address"
    send:
      from: c
      hex: "ffffffffffff0a000000000c080600010800060400010a000000000c0a00010c0000000000000a000164"
    expect:
      frames:
        b:
          - "ffffffffffff0a000000000c080600010800060400010a000000000c0a00010c0000000000000a000164"
  - name: "c: ARP reply from the virtual address"
    send:
      from: c
      hex: "0a00000000020a000000000c080600010800060400020a000000000c0a0001640a00000000020a000101"
    expect:
      frames: {}
  - name: "a: UDP to 10.0.1.100:53"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011655e0a00000b0a0001640fa00035000cfbc170696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f11665e0a00000b0a0001640fa00035000cfbc170696e67"
  - unplug: c
  - name: "a: UDP to 10.0.1.100:53"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011655e0a00000b0a0001640fa00035000cfbc170696e67"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000002080600010800060400010a00000000020a0001010000000000000a000164"
