# The shape that OpenStack uses: one distributed router, whose outside port is served by a gateway chassis.
name: SNAT and floating IPs on a distributed gateway port
chassis:
  compute: { bridge-mappings: { physnet: br-ex } }
  network: { bridge-mappings: { physnet: br-ex } }
hosts:
  internet: { network: physnet, ip: 203.0.113.9/24, listen: [tcp/443, udp/443] }
switches:
  tenant:
    ports:
      plain: { ip: 10.0.0.11/24, chassis: compute }
      central: { ip: 10.0.0.12/24, chassis: compute }
      distributed: { ip: 10.0.0.13/24, chassis: compute }
      stateless: { ip: 10.0.0.14/24, chassis: compute }
  public:
    ports:
      uplink: { type: localnet, network: physnet }
routers:
  router:
    ports:
      inside: { switch: tenant, ip: 10.0.0.1/24 }
      outside: { switch: public, ip: 203.0.113.1/24, gateway-chassis: network, gateway-mtu: 1400, announce-nat: true }
    nat:
      - { type: snat, external-ip: 203.0.113.1, logical-ip: 10.0.0.0/24 }
      - { type: dnat_and_snat, external-ip: 203.0.113.12, logical-ip: 10.0.0.12 }
      - type: dnat_and_snat
        external-ip: 203.0.113.13
        logical-ip: 10.0.0.13
        logical-port: distributed
        external-mac: 0a:00:00:00:00:13
      - { type: dnat_and_snat, external-ip: 203.0.113.14, logical-ip: 10.0.0.14, stateless: true }
steps:
  - tcp: { from: plain, to: internet, port: 443 }
    expect: { via: [compute, network], seen-as: 203.0.113.1 }
  - tcp: { from: internet, to: 203.0.113.12, port: 22 }
    expect: { via: [network, compute], backend: central }
  - udp: { from: stateless, to: internet, port: 443 }
    expect: { seen-as: 203.0.113.14 }
  - name: one VM reaches another by its floating IP
    ping: { from: plain, to: 203.0.113.12 }
    expect: { backend: central, seen-as: 203.0.113.1 }
  - name: an ICMP error finds its way back through SNAT
    udp: { from: plain, to: internet, port: 53 }
    expect: { rejected: { code: port-closed } }
  - name: the gateway's MTU is 1400
    ping: { from: plain, to: internet, size: 1450 }
    expect: { rejected: { code: too-large } }
  - down: network
  - name: a distributed floating IP needs no gateway chassis
    tcp: { from: distributed, to: internet, port: 443 }
    expect: { via: compute, seen-as: 203.0.113.13 }
  - name: a central one does
    tcp: { from: central, to: internet, port: 443 }
    expect: { dropped: { code: chassis-down } }
