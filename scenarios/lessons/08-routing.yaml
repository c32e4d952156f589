name: Routing
chassis:
  hv1: {}
  hv2: {}
switches:
  web:
    ports:
      web1: { ip: 10.0.1.11/24, chassis: hv1 }
  db:
    ports:
      db1: { ip: 10.0.2.11/24, chassis: hv2 }
  vault:
    ports:
      backup: { ip: 10.0.3.11/24, chassis: hv2 }
routers:
  r1:
    ports:
      r1-web: { switch: web, ip: 10.0.1.1/24 }
      r1-db: { switch: db, ip: 10.0.2.1/24 }
      r1-r2: { peer: r2-r1, ip: 10.9.0.1/30 }
    routes:
      - { prefix: 10.0.3.0/24, nexthop: 10.9.0.2 }
  r2:
    ports:
      r2-r1: { ip: 10.9.0.2/30 }
      r2-vault: { switch: vault, ip: 10.0.3.1/24 }
    routes:
      - { prefix: 10.0.1.0/24, nexthop: 10.9.0.1 }
      - { prefix: 10.0.2.0/24, nexthop: 10.9.0.1 }
steps:
  - ping: { from: web1, to: db1 }
    expect: reachable
  - ping: { from: web1, to: backup }
    expect: reachable
  - ping: { from: db1, to: backup }
    expect: reachable
