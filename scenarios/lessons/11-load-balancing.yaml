name: Load balancing
chassis:
  hv1: {}
  hv2: {}
load-balancers:
  shop:
    vips:
      "172.30.0.1:80": ["10.0.3.11:8080", "10.0.3.12:8080"]
switches:
  staff:
    load-balancers: shop
    ports:
      alice: { ip: 10.0.1.11/24, chassis: hv1 }
  guests:
    load-balancers: shop
    ports:
      bob: { ip: 10.0.2.11/24, chassis: hv1 }
  servers:
    load-balancers: shop
    ports:
      shop1: { ip: 10.0.3.11/24, chassis: hv2, listen: tcp/8080 }
      shop2: { ip: 10.0.3.12/24, chassis: hv2, listen: tcp/8080 }
routers:
  r1:
    ports:
      r1-staff: { switch: staff, ip: 10.0.1.1/24 }
      r1-guests: { switch: guests, ip: 10.0.2.1/24 }
      r1-servers: { switch: servers, ip: 10.0.3.1/24 }
steps:
  - tcp: { from: alice, to: 172.30.0.1, port: 80 }
    expect: { backend: [shop1, shop2] }
  - tcp: { from: bob, to: 172.30.0.1, port: 80 }
    expect: { backend: [shop1, shop2] }
