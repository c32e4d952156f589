name: One answer frees the packets of floating IPs, and not those bound for the gateway
chassis:
  hv2:
    ip: 192.168.0.2
    encap:
      - geneve
      - vxlan
    bridge-mappings:
      physnet: br-physnet
  hv3:
    ip: 192.168.0.3
    encap:
      - geneve
      - vxlan
    bridge-mappings:
      physnet: br-physnet
hosts:
  x1:
    network: physnet
vifs:
  vm3: hv3
  vm8: hv3
  vm15: hv3
nbctl: |
  ls-add outside0
  lsp-add outside0 outside0-localnet -- lsp-set-type outside0-localnet localnet -- lsp-set-addresses outside0-localnet unknown -- lsp-set-options outside0-localnet network_name=physnet
  lsp-add outside0 vm3 -- lsp-set-addresses vm3 "0a:00:00:00:00:04 172.16.0.2 fd72:1::2"
  lr-add r6
  ls-add tenant1
  lrp-add r6 r6-tenant1 0a:00:00:00:00:07 10.0.1.1/24 fd00:2::1/64
  lsp-add tenant1 tenant1-r6 -- lsp-set-type tenant1-r6 router -- lsp-set-addresses tenant1-r6 router -- lsp-set-options tenant1-r6 router-port=r6-tenant1
  lsp-add tenant1 vm8 -- lsp-set-addresses vm8 "0a:00:00:00:00:09 10.0.1.2 fd00:2::2"
  lsp-add tenant1 vm12 vm3 3 -- lsp-set-addresses vm12 "0a:00:00:00:00:0d 10.0.1.4 fd00:2::4"
  lsp-add tenant1 vm15 -- lsp-set-addresses vm15 "0a:00:00:00:00:10 10.0.1.6 fd00:2::6"
  lrp-add r6 r6-outside0 0a:00:00:00:00:12 172.16.0.4/24 fd72:1::4/64
  lsp-add outside0 outside0-r6 -- lsp-set-type outside0-r6 router -- lsp-set-addresses outside0-r6 router -- lsp-set-options outside0-r6 router-port=r6-outside0
  lrp-set-gateway-chassis r6-outside0 hv2 489 -- lrp-set-gateway-chassis r6-outside0 hv1 929
  lr-nat-add r6 snat 172.16.0.5 10.0.0.0/16
  --add-route lr-nat-add r6 dnat_and_snat 172.16.0.6 10.0.1.2 vm8 0a:00:00:00:00:15
  lr-nat-add r6 dnat_and_snat 172.16.0.7 10.0.1.4 vm12 0a:00:00:00:00:16
steps:
  - name: "vm15: 0a:00:00:00:00:10 > 0a:00:00:00:00:07, UDP 10.0.1.6:40076 > 172.16.0.1:80, ttl 64, 4 bytes"
    send:
      from: vm15
      hex: 0a00000000070a0000000010080045000020000100004011c3b50a000106ac1000019c8c0050000ce91f61616161
    expect:
      frames:
        x1:
          - ffffffffffff0a0000000012080600010800060400010a0000000012ac100004000000000000ac100001
        vm3:
          - ffffffffffff0a0000000012080600010800060400010a0000000012ac100004000000000000ac100001
  - name: "vm8: 0a:00:00:00:00:09 > 0a:00:00:00:00:07, TCP 10.0.1.2:80 > 172.16.0.1:40084 SYN,ACK, ttl 64"
    send:
      from: vm8
      hex: 0a00000000070a0000000009080045000028000100004006c3bc0a000102ac10000100509c9400001388000003e950122000246a0000
    expect:
      frames:
        vm3:
          - ffffffffffff0a0000000015080600010800060400010a0000000015ac100006000000000000ac100001
        x1:
          - ffffffffffff0a0000000015080600010800060400010a0000000015ac100006000000000000ac100001
  - name: "vm3: 0a:00:00:00:00:0d > 0a:00:00:00:00:07, VLAN 3, UDP 10.0.1.4:8080 > 172.16.0.1:40092, ttl 64, 4 bytes"
    send:
      from: vm3
      hex: 0a00000000070a000000000d81000003080045000020000100004011c3b70a000104ac1000011f909c9c000cc9d161616161
    expect:
      frames:
        vm3:
          - ffffffffffff0a0000000016080600010800060400010a0000000016ac100007000000000000ac100001
        x1:
          - ffffffffffff0a0000000016080600010800060400010a0000000016ac100007000000000000ac100001
  - name: "x1: 0a:00:00:00:00:02 > ff:ff:ff:ff:ff:ff, ARP who has 172.16.0.7, tell 172.16.0.1"
    send:
      from: x1
      hex: ffffffffffff0a0000000002080600010800060400010a0000000002ac100001000000000000ac100007
    expect:
      frames:
        vm3:
          - ffffffffffff0a0000000002080600010800060400010a0000000002ac100001000000000000ac100007
        x1:
          - 0a00000000020a0000000016080600010800060400020a0000000016ac1000070a0000000002ac100001
          - 0a00000000020a0000000015080045000028000100003f06c4bc0a000102ac10000100509c9400001388000003e950122000246a0000
          - 0a00000000020a0000000016080045000020000100003f1123a4ac100007ac1000011f909c9c000c28be61616161
