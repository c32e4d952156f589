name: ACLs
chassis:
  hv1: {}
  hv2: {}
switches:
  office:
    ports:
      alice: { ip: 10.0.0.1/24, chassis: hv1 }
      web: { ip: 10.0.0.80/24, chassis: hv2 }
    acls:
      - { direction: to-lport, priority: 200, match: outport == "web" && tcp.dst == 80, action: allow }
      - { direction: to-lport, priority: 200, match: outport == "web" && tcp.dst == 443, action: allow }
      - { direction: to-lport, priority: 100, match: outport == "web" && ip, action: drop }
steps:
  - tcp: { from: alice, to: web, port: 80 }
    expect: reachable
  - tcp: { from: alice, to: web, port: 22 }
    expect: dropped
  - tcp: { from: alice, to: web, port: 443 }
    expect: reachable
