name: A virtual address has the first MAC of a parent with two
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
nbctl: |
  ls-add sw
  ls-add far
  lr-add r
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.2"
  lsp-add far b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.1.2"
  lrp-add r r-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-r -- lsp-set-type sw-r router -- lsp-set-addresses sw-r router -- lsp-set-options sw-r router-port=r-sw
  lrp-add r r-far 0a:00:00:00:00:04 10.0.1.1/24
  lsp-add far far-r -- lsp-set-type far-r router -- lsp-set-addresses far-r router -- lsp-set-options far-r router-port=r-far
  lsp-add far v -- lsp-set-addresses v "0a:00:00:00:00:08 10.0.1.8" -- lsp-set-type v virtual -- lsp-set-options v virtual-ip=10.0.1.8 virtual-parents=b
  lsp-set-addresses b "0a:00:00:00:00:02 10.0.1.2" "0a:00:00:00:00:22 10.0.1.22"
steps:
  - name: b claims it
    send:
      from: b
      hex: 0a00000000040a0000000002080600010800060400020a00000000020a0001080a00000000040a000101
    expect:
      frames: {}
  - name: a to the virtual address
    send:
      from: a
      hex: 0a00000000030a000000000108004500002000010000401165c30a0000020a0001089c4003e8000c000061616161
    expect:
      frames:
        b:
          - 0a00000000020a0000000004080045000020000100003f1166c30a0000020a0001089c4003e8000c000061616161
