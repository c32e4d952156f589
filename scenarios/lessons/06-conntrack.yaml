name: Connection tracking
chassis:
  hv1: {}
switches:
  office:
    ports:
      laptop: { ip: 10.0.1.1/24, chassis: hv1 }
      wiki: { ip: 10.0.1.80/24, chassis: hv1 }
    acls:
      - { direction: from-lport, priority: 200, match: inport == "laptop" && ip, action: allow-related }
      - { direction: to-lport, priority: 100, match: outport == "laptop" && ip, action: drop }
  depot:
    ports:
      scanner: { ip: 10.0.2.1/24, chassis: hv1 }
      stock: { ip: 10.0.2.80/24, chassis: hv1 }
    acls:
      - { direction: from-lport, priority: 200, match: inport == "scanner" && ip, action: allow-related }
      - { direction: to-lport, priority: 100, match: outport == "scanner" && ip, action: drop }
steps:
  - tcp: { from: laptop, to: wiki, port: 80 }
    expect: reachable
  - tcp: { from: scanner, to: stock, port: 80 }
    expect: reachable
  - tcp: { from: stock, to: scanner, port: 22 }
    expect: dropped
