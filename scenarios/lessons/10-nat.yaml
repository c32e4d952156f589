name: NAT
chassis:
  hv1: {}
  gw1: { bridge-mappings: { internet: br-ex } }
hosts:
  site: { network: internet, ip: 203.0.113.80/24 }
switches:
  web:
    ports:
      web1: { ip: 10.0.1.11/24, chassis: hv1 }
  db:
    ports:
      db1: { ip: 10.0.2.11/24, chassis: hv1 }
  public:
    ports:
      uplink: { type: localnet, network: internet }
routers:
  r1:
    ports:
      r1-web: { switch: web, ip: 10.0.1.1/24 }
      r1-db: { switch: db, ip: 10.0.2.1/24 }
      r1-public: { switch: public, ip: 203.0.113.1/24, gateway-chassis: gw1 }
    nat:
      - { type: snat, logical-ip: 10.0.0.0/16, external-ip: 203.0.113.1 }
steps:
  - tcp: { from: web1, to: site, port: 443 }
    expect: { seen-as: 203.0.113.1 }
  - tcp: { from: db1, to: site, port: 443 }
    expect: { seen-as: 203.0.113.1 }
