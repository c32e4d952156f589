name: A router sends on what it held before its neighbour has learned from its request
chassis:
  hv2:
    ip: 192.168.0.2
    encap: vxlan
    vsctl: set Open_vSwitch . external_ids:ovn-chassis-mac-mappings='"physnet:0a:00:00:00:00:1a"'
  hv3:
    ip: 192.168.0.3
    encap: vxlan
    bridge-mappings:
      physnet: br-physnet
    vsctl: set Open_vSwitch . external_ids:ovn-chassis-mac-mappings='"physnet:0a:00:00:00:00:1b"'
vifs:
  vm9: hv2
  vm16: hv3
nbctl: |
  lr-add r3
  ls-add tenant1
  lrp-add r3 r3-tenant1 0a:00:00:00:00:04 10.0.1.1/24 fd00:2::1/64
  lsp-add tenant1 tenant1-r3 -- lsp-set-type tenant1-r3 router -- lsp-set-addresses tenant1-r3 router -- lsp-set-options tenant1-r3 router-port=r3-tenant1
  lsp-add tenant1 vm5 -- lsp-set-addresses vm5 "0a:00:00:00:00:06 10.0.1.2 fd00:2::2"
  lsp-set-port-security vm5 0a:00:00:00:00:06
  lsp-add tenant1 vm9 -- lsp-set-addresses vm9 "0a:00:00:00:00:0a 10.0.1.4 fd00:2::4" unknown
  ls-add tenant2
  lrp-add r3 r3-tenant2 0a:00:00:00:00:0c 10.0.2.1/24 fd00:3::1/64
  lsp-add tenant2 tenant2-r3 -- lsp-set-type tenant2-r3 router -- lsp-set-addresses tenant2-r3 router -- lsp-set-options tenant2-r3 router-port=r3-tenant2
  lsp-add tenant2 vm16 -- lsp-set-addresses vm16 "0a:00:00:00:00:11 10.0.2.4 fd00:3::4"
  lr-add gw21
  ls-add link4
  lrp-add r3 r3-link4 0a:00:00:00:00:16 100.64.4.1/24 fd64:5::1/64
  lsp-add link4 link4-r3 -- lsp-set-type link4-r3 router -- lsp-set-addresses link4-r3 router -- lsp-set-options link4-r3 router-port=r3-link4
  lrp-add gw21 gw21-link4 0a:00:00:00:00:17 100.64.4.2/24 fd64:5::2/64
  lsp-add link4 link4-gw21 -- lsp-set-type link4-gw21 router -- lsp-set-addresses link4-gw21 router -- lsp-set-options link4-gw21 router-port=gw21-link4
  lr-route-add r3 0.0.0.0/0 100.64.4.2
  lr-route-add gw21 10.0.2.0/24 100.64.4.1
  set Logical_Router gw21 options:chassis=hv2
  lr-nat-add gw21 dnat_and_snat 172.16.3.3 10.0.2.4
  --policy=src-ip lr-route-add r3 10.0.1.0/24 r3-link4
  set Logical_Router gw21 options:dynamic_neigh_routers=true
steps:
  - name: "vm9: 0a:00:00:00:00:0a > 0a:00:00:00:00:04, TCP 10.0.1.4:40004 > 172.16.3.3:22 SYN, ttl 64"
    send:
      from: vm9
      hex: 0a00000000040a000000000a080045000028000100004006c0b80a000104ac1003039c440016000003e8000000005002200035890000
    expect:
      frames:
        vm16:
          - 0a00000000110a000000000c080045000028000100003d0666c80a0001040a0002049c450016000003e80000000050022000d8970000
