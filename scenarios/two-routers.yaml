name: Two routers, over IPv4 and IPv6
chassis:
  hv1: {}
  hv2: {}
switches:
  east:
    ports:
      e1: { ip: [10.1.0.11/24, fd00:1::11/64], chassis: hv1 }
  west:
    ports:
      w1: { ip: [10.2.0.11/24, fd00:2::11/64], chassis: hv2 }
routers:
  r1:
    ports:
      r1-east: { switch: east, ip: [10.1.0.1/24, fd00:1::1/64] }
      r1-r2: { peer: r2-r1, ip: [172.16.0.1/30, fd00:ff::1/64] }
    routes:
      - { prefix: 10.2.0.0/16, nexthop: 172.16.0.2 }
      - { prefix: fd00:2::/64, nexthop: fd00:ff::2 }
    policies:
      - { priority: 100, match: tcp.dst == 23, action: drop }
  r2:
    ports:
      r2-west: { switch: west, ip: [10.2.0.1/24, fd00:2::1/64] }
      r2-r1: { peer: r1-r2, ip: [172.16.0.2/30, fd00:ff::2/64] }
    routes:
      - { prefix: 0.0.0.0/0, nexthop: 172.16.0.1 }
      - { prefix: "::/0", nexthop: fd00:ff::1 }
steps:
  - ping: { from: e1, to: w1 }
    expect: reachable
  - tcp: { from: e1, to: w1, port: 443, family: ipv6 }
    expect: reachable
  - name: a policy stops telnet
    tcp: { from: e1, to: w1, port: 23 }
    expect: { dropped: { stage: lr_in_policy } }
  - name: r1 has no default route
    ping: { from: e1, to: 192.0.2.1 }
    expect: { dropped: { stage: lr_in_ip_routing } }
  - name: r2 asks for an address that nobody has
    ping: { from: e1, to: 10.2.0.77 }
    expect: { dropped: { code: neighbor-unanswered } }
  - name: two routers are one too many for a TTL of 2
    ping: { from: e1, to: w1, ttl: 2 }
    expect: { dropped: { stage: lr_in_ip_input } }
