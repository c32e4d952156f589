name: A guest gets its address, routes and names from OVN
chassis:
  hv1: {}
switches:
  lan:
    subnet: 10.0.0.0/24
    exclude-ips: 10.0.0.1..10.0.0.99
    dhcpv4: { cidr: 10.0.0.0/24, dns-servers: 10.0.1.53, domain: example.org, mtu: 1442 }
    dhcpv6: { cidr: fd00::/64, dns-servers: fd01::53 }
    dns: { ns.example.org: 10.0.1.53 }
    ports:
      laptop: { ip: dynamic, mac: 0a:00:00:00:00:11, chassis: hv1 }
      phone: { ip: fd00::12, mac: 0a:00:00:00:00:12, chassis: hv1 }
      printer: { ip: 10.0.0.13, chassis: hv1, dhcp: false }
  servers:
    ports:
      ns: { ip: [10.0.1.53, fd01::53], chassis: hv1 }
routers:
  r1:
    ports:
      r1-lan: { switch: lan, ip: [10.0.0.1/24, fd00::1/64], router-advertisements: { mode: dhcpv6_stateful } }
      r1-servers: { switch: servers, ip: [10.0.1.1/24, fd01::1/64] }
steps:
  - dhcp: { from: laptop }
    expect: { lease: { address: 10.0.0.100, router: 10.0.0.1, dns_server: 10.0.1.53, mtu: 1442 } }
  - ping: { from: laptop, to: ns }
    expect: { seen-as: 10.0.0.100 }
  - dhcp: { from: phone, family: ipv6 }
    expect: { lease: { address: fd00::12, dns_server: fd01::53 } }
  - dhcp: { from: printer }
    expect: { dropped: { code: dhcp-unanswered } }
  - name: a router solicitation is answered
    send: { from: phone, packet: ip6.src == fe80::800:ff:fe00:12 && ip6.dst == ff02::2 && nd_rs }
    expect: { delivered: { phone: 1 } }
  - name: OVN answers a DNS query for ns.example.org, and the server never sees it
    send:
      from: laptop
      hex: 02000a0000010a000000001108004500003c00010000401165180a0000640a0001350fa000350028f0ee000101000001000000000000026e73076578616d706c65036f72670000010001
    expect: { delivered: { laptop: 1 } }
