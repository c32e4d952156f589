name: The router answers a solicitation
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
  set Logical_Router_Port r0-sw0 ipv6_ra_configs:address_mode=slaac ipv6_ra_configs:mtu=1400
steps:
  - name: "a: router solicitation"
    send:
      from: a
      hex: "3333000000020a000000000386dd6000000000103afffe800000000000000000000000000011ff0200000000000000000000000000028500721a0000000001010a0000000003"
    expect:
      frames:
        a:
          - "0a00000000030a000000000186dd6000000000403afffe80000000000000080000fffe000001fe80000000000000000000000000001186002030ff00ffff000000000000000001010a00000000010501000000000578030440c0ffffffffffffffff00000000fd000000000000000000000000000000"
  - name: "d: router solicitation"
    send:
      from: d
      hex: "3333000000020a000000000486dd6000000000103afffe800000000000000000000000000011ff020000000000000000000000000002850072190000000001010a0000000004"
    expect:
      frames: {}
