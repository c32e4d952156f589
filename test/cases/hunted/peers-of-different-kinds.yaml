name: A gateway router cannot be the direct peer of a distributed router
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
  lr-add gw
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.2"
  lsp-add far b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.1.2"
  lrp-add r r-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-r -- lsp-set-type sw-r router -- lsp-set-addresses sw-r router -- lsp-set-options sw-r router-port=r-sw
  lrp-add gw gw-far 0a:00:00:00:00:04 10.0.1.1/24
  lsp-add far far-gw -- lsp-set-type far-gw router -- lsp-set-addresses far-gw router -- lsp-set-options far-gw router-port=gw-far
  lrp-add r r-gw 0a:00:00:00:00:05 100.64.0.1/24 peer=gw-r
  lrp-add gw gw-r 0a:00:00:00:00:06 100.64.0.2/24 peer=r-gw
  lr-route-add r 0.0.0.0/0 100.64.0.2
  set Logical_Router gw options:chassis=hv1
steps:
  - name: one of each
    send:
      from: a
      hex: 0a00000000030a000000000108004500002000010000401165c90a0000020a0001029c4003e8000c000061616161
    expect:
      frames: {}
  - nbctl: set Logical_Router r options:chassis=hv1
  - name: both gateway routers
    send:
      from: a
      hex: 0a00000000030a000000000108004500002000010000401165c90a0000020a0001029c4003e8000c000061616161
    expect:
      frames:
        b:
          - 0a00000000020a0000000004080045000020000100003e1167c90a0000020a0001029c4003e8000c000061616161
