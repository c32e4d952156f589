name: A gateway router on another chassis is not told of a neighbour's NAT addresses
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
vifs:
  a: hv2
nbctl: |
  ls-add sw
  ls-add ext
  lr-add gw
  lr-add r
  lsp-add ext ext-ln -- lsp-set-type ext-ln localnet -- lsp-set-addresses ext-ln unknown -- lsp-set-options ext-ln network_name=physnet
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.2"
  lrp-add gw gw-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-gw -- lsp-set-type sw-gw router -- lsp-set-addresses sw-gw router -- lsp-set-options sw-gw router-port=gw-sw
  lrp-add gw gw-ext 0a:00:00:00:00:04 172.16.0.1/24
  lsp-add ext ext-gw -- lsp-set-type ext-gw router -- lsp-set-addresses ext-gw router -- lsp-set-options ext-gw router-port=gw-ext
  lrp-add r r-ext 0a:00:00:00:00:05 172.16.0.2/24
  lsp-add ext ext-r -- lsp-set-type ext-r router -- lsp-set-addresses ext-r router -- lsp-set-options ext-r router-port=r-ext nat-addresses=router
  set Logical_Router gw options:chassis=hv2
  lrp-set-gateway-chassis r-ext hv1
  lr-nat-add r dnat 172.16.0.7 10.9.0.1
steps:
  - name: a to the NAT address makes gw ask
    send:
      from: a
      hex: 0a00000000030a0000000001080045000020000100004011c4b30a000002ac1000079c4003e8000c000061616161
    expect:
      frames:
        x:
          - ffffffffffff0a0000000004080600010800060400010a0000000004ac100001000000000000ac100007
