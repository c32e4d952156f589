# The shape that ovn-kubernetes uses: a distributed router, a join switch, and a router that lives on one chassis.
name: A gateway router behind a join switch
chassis:
  node: {}
  edge: { bridge-mappings: { physnet: br-ex } }
hosts:
  internet: { network: physnet, ip: [203.0.113.9/24, 2001:db8::9/64] }
switches:
  pods:
    ports:
      client: { ip: [10.0.0.11/24, fd00::11/64], chassis: node }
      server: { ip: 10.0.0.12/24, chassis: node }
  join: {}
  outside:
    ports:
      uplink: { type: localnet, network: physnet }
routers:
  cluster:
    ports:
      cluster-pods: { switch: pods, ip: [10.0.0.1/24, fd00::1/64] }
      cluster-join: { switch: join, ip: [100.64.0.1/24, fd64::1/64] }
    routes:
      - { prefix: 0.0.0.0/0, nexthop: 100.64.0.2 }
      - { prefix: "::/0", nexthop: fd64::2 }
  gateway:
    chassis: edge
    ports:
      gateway-join: { switch: join, ip: [100.64.0.2/24, fd64::2/64] }
      gateway-outside: { switch: outside, ip: [203.0.113.1/24, 2001:db8::1/64] }
    routes:
      - { prefix: 10.0.0.0/16, nexthop: 100.64.0.1 }
      - { prefix: fd00::/64, nexthop: fd64::1 }
    nat:
      - { type: snat, external-ip: 203.0.113.1, logical-ip: 10.0.0.0/24 }
      - { type: snat, external-ip: 2001:db8::1, logical-ip: fd00::/64 }
      - { type: dnat, external-ip: 203.0.113.12, logical-ip: 10.0.0.12 }
steps:
  - tcp: { from: client, to: internet, port: 443 }
    expect: { via: [node, edge], seen-as: 203.0.113.1 }
  - tcp: { from: client, to: internet, port: 443, family: ipv6 }
    expect: { seen-as: 2001:db8::1 }
  - name: DNAT keeps the caller's address
    tcp: { from: internet, to: 203.0.113.12, port: 80 }
    expect: { backend: server, seen-as: 203.0.113.9 }
  - nbctl: set Logical_Router gateway options:dnat_force_snat_ip=100.64.0.2
  - name: forced SNAT hides it, so that replies find this gateway among several
    tcp: { from: internet, to: 203.0.113.12, port: 80 }
    expect: { backend: server, seen-as: 100.64.0.2 }
  - name: nobody inside asked for this
    tcp: { from: internet, to: 203.0.113.1, port: 22 }
    expect: { dropped: { chassis: edge } }
