name: Load balancers on a switch and on a router
chassis:
  hv1: {}
  hv2: { bridge-mappings: { physnet: br-ex } }
hosts:
  internet: { network: physnet, ip: 203.0.113.9/24 }
load-balancers:
  web:
    vips: { "172.30.0.1:80": ["10.0.0.21:8080", "10.0.0.22:8080"] }
    selection-fields: [ip_src]
  admin:
    vips: { "172.30.0.2:80": "10.0.0.21:9090" }
  retired:
    vips: { "172.30.0.3:80": [] }
    reject: true
  ingress:
    vips: { "203.0.113.80:443": ["10.0.0.21:8443", "10.0.0.22:8443"] }
load-balancer-groups:
  services: [web, admin, retired]
switches:
  pods:
    load-balancer-groups: services
    ports:
      client: { ip: 10.0.0.11/24, chassis: hv1 }
      web1: { ip: 10.0.0.21/24, chassis: hv1 }
      web2: { ip: 10.0.0.22/24, chassis: hv2 }
  outside:
    ports:
      uplink: { type: localnet, network: physnet }
routers:
  gateway:
    chassis: hv2
    load-balancers: ingress
    force-snat: { load-balancer: router_ip }
    ports:
      gateway-pods: { switch: pods, ip: 10.0.0.1/24 }
      gateway-outside: { switch: outside, ip: 203.0.113.1/24 }
steps:
  - tcp: { from: client, to: 172.30.0.1, port: 80 }
    expect: { backend: [web1, web2], seen-as: 10.0.0.11 }
  - name: a backend that is sent to itself sees the VIP as the caller
    tcp: { from: web1, to: 172.30.0.2, port: 80 }
    expect: { backend: web1, seen-as: 172.30.0.2 }
  - name: a VIP with no backends resets the connection
    tcp: { from: client, to: 172.30.0.3, port: 80 }
    expect: { rejected: { code: no-backend-reject } }
  - tcp: { from: internet, to: 203.0.113.80, port: 443 }
    expect: { backend: [web1, web2], seen-as: 10.0.0.1 }
