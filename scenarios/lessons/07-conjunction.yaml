name: Sets and conjunction
chassis:
  hv1: {}
switches:
  prod:
    ports:
      app1: { ip: 10.0.0.11/24, chassis: hv1 }
      app2: { ip: 10.0.0.22/24, chassis: hv1 }
      app3: { ip: 10.0.0.33/24, chassis: hv1 }
      intern: { ip: 10.0.0.99/24, chassis: hv1 }
      db1: { ip: 10.0.0.101/24, chassis: hv1 }
      db2: { ip: 10.0.0.102/24, chassis: hv1 }
address-sets:
  apps: [10.0.0.11, 10.0.0.22, 10.0.0.33]
port-groups:
  databases:
    ports: [db1, db2]
    acls:
      - direction: to-lport
        priority: 200
        match: outport == @databases && ip4.src == $apps && tcp.dst == {3306, 5432, 6379}
        action: allow-related
      - { direction: to-lport, priority: 100, match: outport == @databases && ip, action: drop }
steps:
  - tcp: { from: app1, to: db1, port: 5432 }
    expect: reachable
  - tcp: { from: app3, to: db2, port: 6379 }
    expect: reachable
  - tcp: { from: intern, to: db1, port: 5432 }
    expect: dropped
