name: Multicast for a gateway port's switch goes by its chassis, and loops over VXLAN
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
hosts:
  x1:
    network: physnet
vifs:
  vm3: hv2
  vm8: hv1
  vm13: hv1
  vm18: hv1
  vm22: hv2
nbctl: |
  ls-add outside0
  lsp-add outside0 outside0-localnet -- lsp-set-type outside0-localnet localnet -- lsp-set-addresses outside0-localnet unknown -- lsp-set-options outside0-localnet network_name=physnet
  lsp-add outside0 vm3 -- lsp-set-addresses vm3 "0a:00:00:00:00:04 172.16.0.2 fd72:1::2"
  lr-add r6
  ls-add tenant1
  lrp-add r6 r6-tenant1 0a:00:00:00:00:07 10.0.1.1/24 fd00:2::1/64
  lsp-add tenant1 tenant1-r6 -- lsp-set-type tenant1-r6 router -- lsp-set-addresses tenant1-r6 router -- lsp-set-options tenant1-r6 router-port=r6-tenant1
  lsp-add tenant1 vm8 -- lsp-set-addresses vm8 "0a:00:00:00:00:09 10.0.1.2 fd00:2::2"
  lr-add r11
  ls-add tenant2
  lrp-add r11 r11-tenant2 0a:00:00:00:00:0c 10.0.2.1/24 fd00:3::1/64
  lsp-add tenant2 tenant2-r11 -- lsp-set-type tenant2-r11 router -- lsp-set-addresses tenant2-r11 router -- lsp-set-options tenant2-r11 router-port=r11-tenant2
  lsp-add tenant2 vm13 -- lsp-set-addresses vm13 unknown
  lsp-set-port-security vm13 "0a:00:00:00:00:0e 10.0.2.2 fd00:3::2"
  ls-add tenant3
  lrp-add r11 r11-tenant3 0a:00:00:00:00:11 10.0.3.1/24 fd00:4::1/64
  lsp-add tenant3 tenant3-r11 -- lsp-set-type tenant3-r11 router -- lsp-set-addresses tenant3-r11 router -- lsp-set-options tenant3-r11 router-port=r11-tenant3
  lsp-add tenant3 vm18 -- lsp-set-addresses vm18 "0a:00:00:00:00:13 10.0.3.2 fd00:4::2"
  lsp-add tenant3 tenant3-localnet "" 103 -- lsp-set-type tenant3-localnet localnet -- lsp-set-addresses tenant3-localnet unknown -- lsp-set-options tenant3-localnet network_name=physnet
  ls-add tenant4
  lrp-add r11 r11-tenant4 0a:00:00:00:00:15 10.0.4.1/24 fd00:5::1/64
  lsp-add tenant4 tenant4-r11 -- lsp-set-type tenant4-r11 router -- lsp-set-addresses tenant4-r11 router -- lsp-set-options tenant4-r11 router-port=r11-tenant4
  lr-route-add r11 10.0.1.0/24 100.64.5.1
  lr-route-add r11 fd00:2::/64 fd64:6::1
  lr-add gw27
  set Logical_Router gw27 options:chassis=hv1
  lrp-add r11 r11-outside0 0a:00:00:00:00:20 172.16.0.5/24 fd72:1::5/64
  lsp-add outside0 outside0-r11 -- lsp-set-type outside0-r11 router -- lsp-set-addresses outside0-r11 router -- lsp-set-options outside0-r11 router-port=r11-outside0
  --id=@ha33hv1 create HA_Chassis chassis_name=hv1 priority=1920 -- --id=@ha33 create HA_Chassis_Group name=ha33 ha_chassis=@ha33hv1 -- set Logical_Router_Port r11-outside0 ha_chassis_group=@ha33
  lr-route-add r11 0.0.0.0/0 172.16.0.1
  lr-route-add r11 ::/0 fd72:1::1
  --apply-after-lb --label=99 acl-add tenant1 from-lport 1820 'icmp4.type == 8' allow-related
  set Logical_Switch outside0 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  set Logical_Switch tenant3 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  set Logical_Switch tenant1 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  set Logical_Switch tenant4 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  set Logical_Router r11 options:mcast_relay=true
steps:
  - name: "x1: 0a:00:00:00:00:02 > 0a:00:00:00:00:1f, ARP 172.16.0.1 is at 0a:00:00:00:00:02"
    send:
      from: x1
      hex: 0a000000001f0a0000000002080600010800060400020a0000000002ac1000010a000000001fac100004
    expect:
      frames: {}
  - name: "x1: 0a:00:00:00:00:02 > 0a:00:00:00:00:1f, UDP 172.16.0.1:443 > 10.0.1.2:40024, ttl 64, 4 bytes"
    send:
      from: x1
      hex: 0a000000001f0a0000000002080045000020000100004011c3b9ac1000010a00010201bb9c58000ce7ec61616161
    expect:
      frames: {}
  - name: "vm3: 0a:00:00:00:00:04 > 01:00:5e:01:01:01, IGMP 172.16.0.2 > 239.1.1.1 report for 239.1.1.1, ttl 1"
    send:
      from: vm3
      hex: 01005e0101010a000000000408004500001c0000000001021dccac100002ef0101011600f9fcef010101
    expect:
      frames: {}
  - name: "vm3: 0a:00:00:00:00:04 > 01:00:5e:01:01:01, UDP 172.16.0.2:5000 > 239.1.1.1:1000, ttl 8"
    send:
      from: vm3
      hex: 01005e0101010a000000000408004500001c00000000081116bdac100002ef010101138803e800084c59
    expect:
      frames:
        x1:
          - 01005e0101010a000000000408004500001c00000000081116bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c00000000071117bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c00000000061118bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c00000000051119bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000004111abdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000003111bbdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000002111cbdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000001111dbdac100002ef010101138803e800084c59
        vm3:
          - 01005e0101010a000000002008004500001c00000000071117bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c00000000061118bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c00000000051119bdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000004111abdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000003111bbdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000002111cbdac100002ef010101138803e800084c59
          - 01005e0101010a000000002008004500001c0000000001111dbdac100002ef010101138803e800084c59
