name: Failover
chassis:
  hv1: {}
  gw1: { bridge-mappings: { internet: br-ex } }
  gw2: { bridge-mappings: { internet: br-ex } }
hosts:
  site: { network: internet, ip: 203.0.113.80/24 }
switches:
  web:
    ports:
      web1: { ip: 10.0.1.11/24, chassis: hv1 }
  public:
    ports:
      uplink: { type: localnet, network: internet }
routers:
  r1:
    ports:
      r1-web: { switch: web, ip: 10.0.1.1/24 }
      r1-public: { switch: public, ip: 203.0.113.1/24, ha-group: edge }
    nat:
      - { type: snat, logical-ip: 10.0.1.0/24, external-ip: 203.0.113.1 }
ha-groups:
  edge: [gw1, gw2]
steps:
  - wait: 5s
  - ping: { from: web1, to: site }
    expect: { via: gw1 }
  - down: gw1
  - wait: 5s
  - name: ping web1 → site, without gw1
    ping: { from: web1, to: site }
    expect: reachable
