name: A localport works only on a chassis that it requests
chassis:
  hv1:
    ip: 192.168.0.1
    encap: geneve
vifs:
  vm3: hv1
  vm7: hv1
nbctl: |
  lr-add r1
  ls-add tenant0
  lrp-add r1 r1-tenant0 0a:00:00:00:00:02 10.0.0.1/24 fd00:1::1/64
  lsp-add tenant0 tenant0-r1 -- lsp-set-type tenant0-r1 router -- lsp-set-addresses tenant0-r1 router -- lsp-set-options tenant0-r1 router-port=r1-tenant0
  lsp-add tenant0 vm3 -- lsp-set-addresses vm3 "0a:00:00:00:00:04 10.0.0.2 fd00:1::2"
  lsp-set-type vm3 localport
  lsp-add tenant0 vm7 -- lsp-set-addresses vm7 "0a:00:00:00:00:08 10.0.0.4 fd00:1::4"
  set Logical_Switch_Port vm3 options:requested-chassis=hv2
steps:
  - name: "vm3: 0a:00:00:00:00:04 > 0a:00:00:00:00:02, UDP 10.0.0.2:40004 > 10.0.1.8:443, ttl 1, 4 bytes"
    send:
      from: vm3
      hex: 0a00000000020a0000000004080045000020000100000111a4c30a0000020a0001089c4401bb000c8a0a61616161
    expect:
      frames: {}
