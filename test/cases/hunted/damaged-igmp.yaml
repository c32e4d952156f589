name: Snooping does not pass on a message with a bad checksum
chassis:
  hv1:
    ip: 192.168.0.1
    encap: stt
    bridge-mappings:
      physnet: br-physnet
hosts:
  x1:
    network: physnet
  x22:
    network: physnet
vifs:
  vm18: hv1
nbctl: |
  ls-add tenant1
  lsp-add tenant1 vm18 -- lsp-set-addresses vm18 "0a:00:00:00:00:13 10.0.1.9"
  lsp-add tenant1 tenant1-l2gateway "" 101 -- lsp-set-type tenant1-l2gateway l2gateway -- lsp-set-addresses tenant1-l2gateway unknown -- lsp-set-options tenant1-l2gateway network_name=physnet l2gateway-chassis=hv1
  set Logical_Switch tenant1 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  set Logical_Switch_Port vm18 options:mcast_flood_reports=true
steps:
  - name: "x22: 0a:00:00:00:00:17 > 01:00:5e:00:00:fb, VLAN 101, IGMP 10.0.1.11 > 224.0.0.251 leave for 224.0.0.250, ttl 1 (bad IGMP checksum)"
    send:
      from: x22
      hex: 01005e0000fb0a00000000178100006508004500001c000000000102cdda0a00010be00000fb17000804e00000fa
    expect:
      frames:
        x1:
          - 01005e0000fb0a00000000178100006508004500001c000000000102cdda0a00010be00000fb17000804e00000fa
