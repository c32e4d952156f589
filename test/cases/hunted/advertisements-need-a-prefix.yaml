name: A router port answers solicitations only if it has an IPv6 network, and its answer ends the flood
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
nbctl: |
  ls-add sw
  lr-add r
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.2"
  lsp-add sw b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.3"
  lrp-add r r-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-r -- lsp-set-type sw-r router -- lsp-set-addresses sw-r router -- lsp-set-options sw-r router-port=r-sw
  set Logical_Router_Port r-sw ipv6_ra_configs:address_mode=dhcpv6_stateful
steps:
  - name: with IPv4 alone
    send:
      from: a
      hex: 3333000000020a000000000186dd6000000000083afffe80000000000000080000fffe000001ff0200000000000000000000000000028500763600000000
    expect:
      frames:
        b:
          - 3333000000020a000000000186dd6000000000083afffe80000000000000080000fffe000001ff0200000000000000000000000000028500763600000000
  - nbctl: add Logical_Router_Port r-sw networks '"fd00::1/64"'
  - name: with a prefix
    send:
      from: a
      hex: 3333000000020a000000000186dd6000000000083afffe80000000000000080000fffe000001ff0200000000000000000000000000028500763600000000
    expect:
      frames:
        a:
          - 0a00000000010a000000000386dd6000000000383afffe80000000000000080000fffe000003fe80000000000000080000fffe0000018600237dff80ffff000000000000000001010a000000000303044080ffffffffffffffff00000000fd000000000000000000000000000000
