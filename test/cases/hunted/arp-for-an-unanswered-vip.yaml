name: A request for a VIP is steered to its router even if the router will not answer
chassis:
  hv1:
    ip: 192.168.0.1
    encap: vxlan
    bridge-mappings:
      physnet: br-physnet
  hv2:
    ip: 192.168.0.2
    encap: vxlan
    bridge-mappings:
      physnet: br-physnet
  hv3:
    ip: 192.168.0.3
    encap: vxlan
    bridge-mappings:
      physnet: br-physnet
hosts:
  x1:
    network: physnet
vifs:
  vm5: hv1
  vm24: hv1
nbctl: |
  ls-add outside0
  lsp-add outside0 outside0-localnet -- lsp-set-type outside0-localnet localnet -- lsp-set-addresses outside0-localnet unknown -- lsp-set-options outside0-localnet network_name=physnet
  lr-add r3
  ls-add tenant1
  lsp-add tenant1 vm5 -- lsp-set-addresses vm5 "0a:00:00:00:00:06 10.0.1.2"
  lr-add r12
  ls-add tenant2
  lrp-add r12 r12-tenant2 0a:00:00:00:00:0d 10.0.2.1/24
  lsp-add tenant2 tenant2-r12 -- lsp-set-type tenant2-r12 router -- lsp-set-addresses tenant2-r12 router -- lsp-set-options tenant2-r12 router-port=r12-tenant2
  lsp-add tenant2 vm14 vm5 3 -- lsp-set-addresses vm14 "0a:00:00:00:00:0f 10.0.2.2"
  lr-add gw32
  ls-add link5
  lrp-add r3 r3-link5 0a:00:00:00:00:21 100.64.5.1/24
  lrp-add gw32 gw32-outside0 0a:00:00:00:00:23 172.16.0.2/24
  lsp-add outside0 outside0-gw32 -- lsp-set-type outside0-gw32 router -- lsp-set-addresses outside0-gw32 router -- lsp-set-options outside0-gw32 router-port=gw32-outside0 nat-addresses=router
  set Logical_Router gw32 options:chassis=hv1
  lr-add gw36
  ls-add link6
  lrp-add r12 r12-link6 0a:00:00:00:00:25 100.64.6.1/24
  lsp-add link6 link6-r12 -- lsp-set-type link6-r12 router -- lsp-set-addresses link6-r12 router -- lsp-set-options link6-r12 router-port=r12-link6
  lrp-add gw36 gw36-link6 0a:00:00:00:00:26 100.64.6.2/24
  lsp-add link6 link6-gw36 -- lsp-set-type link6-gw36 router -- lsp-set-addresses link6-gw36 router -- lsp-set-options link6-gw36 router-port=gw36-link6
  lr-route-add r12 0.0.0.0/0 100.64.6.2
  lrp-set-gateway-chassis r12-link6 hv2 693
  lrp-add gw36 gw36-outside0 0a:00:00:00:00:27 172.16.0.3/24
  lsp-add outside0 outside0-gw36 -- lsp-set-type outside0-gw36 router -- lsp-set-addresses outside0-gw36 router -- lsp-set-options outside0-gw36 router-port=gw36-outside0 nat-addresses=router
  set Logical_Router gw36 options:chassis=hv3
  lb-add lb44 '172.16.0.6:1000' '10.0.1.2:80,10.0.1.4:53' tcp
  set Load_Balancer lb44 options:neighbor_responder=none
  lr-lb-add gw32 lb44
steps:
  - name: "vm5: 0a:00:00:00:00:0f > 0a:00:00:00:00:0d, VLAN 3, TCP 10.0.2.2:40036 > 172.16.0.6:1000 SYN, ttl 64"
    send:
      from: vm5
      hex: 0a000000000d0a000000000f81000003080045000028000100004006c2b70a000202ac1000069c6403e8000003e8000000005002200033960000
    expect:
      frames:
        x1:
          - ffffffffffff0a0000000027080600010800060400010a0000000027ac100003000000000000ac100006
          - ffffffffffff0a0000000027080600010800060400010a0000000027ac100003000000000000ac100006
