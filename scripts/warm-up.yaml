# The build runs this to learn which code most scenarios need. It mixes keys and commands, and the usual steps.
name: Warm-up
chassis:
  hv1: { ip: 192.168.0.1 }
  hv2: {}
switches:
  web:
    ports:
      web1: { ip: 10.0.1.11/24, chassis: hv1, port-security: true }
    acls:
      - { direction: from-lport, priority: 1, match: ip4 && tcp.dst == 23, action: drop }
routers:
  r1:
    ports:
      r1-web: { switch: web, ip: 10.0.1.1/24 }
nbctl: |
  lr-add r2
  ls-add db -- lrp-add r1 r1-db 0a:00:00:00:02:01 10.0.2.1/24
  lsp-add db db-r1 -- lsp-set-type db-r1 router -- lsp-set-addresses db-r1 router -- lsp-set-options db-r1 router-port=r1-db
  lsp-add db db1 -- lsp-set-addresses db1 "0a:00:00:00:02:11 10.0.2.11" -- lsp-set-port-security db1 "0a:00:00:00:02:11 10.0.2.11"
  lb-add sql 172.30.0.1:5432 10.0.2.11:5432 -- ls-lb-add web sql
  pg-add all web1 db1
  acl-add all to-lport 1 'outport == @all && ip' drop
  acl-add all to-lport 2 'outport == @all && ip4.src == $all_ip4 && tcp.dst == {443, 5432}' allow-related
  acl-add all to-lport 3 'outport == @all && ip4.src == 10.0.0.0/16 && 50 <= udp.dst <= 59' allow-related
vifs:
  db1: hv2
steps:
  - send:
      from: web1
      hex: "02000a00010102000a00010b08004500002000010000401163b70a00010b0a00020b88270035000c000070696e67"
    expect: { delivered: { db1: 1 } }
  - tcp: { from: web1, to: 172.30.0.1, port: 5432 }
    expect: reachable
  - ping: { from: web1, to: db1 }
    expect: { dropped: { stage: ls_out_acl } }
