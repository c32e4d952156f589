name: With gateway_mtu, a solicitation that the router answers is still flooded
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
nbctl: |
  ls-add s -- lr-add r -- lrp-add r rs 0a:00:00:00:00:01 fd00::1/64
  set Logical_Router_Port rs ipv6_ra_configs:address_mode=slaac options:gateway_mtu=1300
  lsp-add s sr -- lsp-set-type sr router -- lsp-set-addresses sr router -- lsp-set-options sr router-port=rs
  lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:03 fd00::11"
  lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:05 fd00::12"
steps:
  - send:
      from: a
      hex: "3333000000020a000000000386dd6000000000103afffe800000000000000000000000000011ff0200000000000000000000000000028500721a0000000001010a0000000003"
    expect:
      frames:
        a:
          - "0a00000000030a000000000186dd6000000000383afffe80000000000000080000fffe000001fe80000000000000000000000000001186002ab1ff00ffff000000000000000001010a0000000001030440c0ffffffffffffffff00000000fd000000000000000000000000000000"
        b:
          - "3333000000020a000000000386dd6000000000103afffe800000000000000000000000000011ff0200000000000000000000000000028500721a0000000001010a0000000003"
