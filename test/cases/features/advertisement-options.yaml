name: A router advertisement carries every option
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
  set Logical_Router_Port r0-sw0 ipv6_ra_configs:address_mode=dhcpv6_stateless ipv6_ra_configs:router_preference=HIGH ipv6_ra_configs:rdnss='"fd01::53"' ipv6_ra_configs:dnssl='"a.example.org,example.net"' ipv6_ra_configs:route_info='"HIGH-fd07::/48,LOW-fd08::/96"'
steps:
  - name: "a: router solicitation"
    send:
      from: a
      hex: "3333000000020a000000000a86dd6000000000083afffe80000000000000000000000000000aff02000000000000000000000000000285007d2d00000000"
    expect:
      frames:
        a:
          - "0a000000000a0a000000000186dd6000000000a03afffe80000000000000080000fffe000001fe80000000000000000000000000000a8600eaddff48ffff000000000000000001010a000000000119030000fffffffffd0100000000000000000000000000531f050000ffffffff0161076578616d706c65036f726700076578616d706c65036e6574000000000018023008fffffffffd0700000000000018036018fffffffffd080000000000000000000000000000030440c0ffffffffffffffff00000000fd000000000000000000000000000000"
  - nbctl: |
      set Logical_Router_Port r0-sw0 ipv6_ra_configs:address_mode=dhcpv6_stateful
  - name: "a: router solicitation"
    send:
      from: a
      hex: "3333000000020a000000000a86dd6000000000083afffe80000000000000000000000000000aff02000000000000000000000000000285007d2d00000000"
    expect:
      frames:
        a:
          - "0a000000000a0a000000000186dd6000000000a03afffe80000000000000080000fffe000001fe80000000000000000000000000000a8600eaddff88ffff000000000000000001010a000000000119030000fffffffffd0100000000000000000000000000531f050000ffffffff0161076578616d706c65036f726700076578616d706c65036e6574000000000018023008fffffffffd0700000000000018036018fffffffffd08000000000000000000000000000003044080ffffffffffffffff00000000fd000000000000000000000000000000"
