# Chassis watch a gateway with BFD packets in their tunnels. Three missed packets, a second apart, mean that it is gone.
name: A gateway fails, comes back, and is shut down
chassis:
  hv1: {}
  gw1: { bridge-mappings: { physnet: br-ex } }
  gw2: { bridge-mappings: { physnet: br-ex } }
hosts:
  internet: { network: physnet, ip: 203.0.113.9/24 }
ha-groups:
  gateways: [gw1, gw2]
switches:
  tenant:
    ports:
      vm: { ip: 10.0.0.11/24, chassis: hv1 }
  public:
    ports:
      uplink: { type: localnet, network: physnet }
routers:
  router:
    ports:
      inside: { switch: tenant, ip: 10.0.0.1/24 }
      outside: { switch: public, ip: 203.0.113.1/24, ha-group: gateways }
    nat:
      - { type: snat, external-ip: 203.0.113.1, logical-ip: 10.0.0.0/24 }
steps:
  - ping: { from: vm, to: internet }
    expect: { via: [hv1, gw1] }
  - down: gw1
  - name: nobody has noticed yet
    ping: { from: vm, to: internet }
    expect: { dropped: { code: chassis-down } }
  - wait: 5s
  - ping: { from: vm, to: internet }
    expect: { via: [hv1, gw2] }
  - up: gw1
  - wait: 5s
  - ping: { from: vm, to: internet }
    expect: { via: [hv1, gw1] }
  - name: a graceful exit hands over at once
    stop: gw1
  - sbctl: --bare --columns=name list Chassis
    expect: { output: { contains: gw2, lacks: gw1 } }
  - ping: { from: vm, to: internet }
    expect: { via: [hv1, gw2] }
  - start: gw1
  - wait: 5s
  - ping: { from: vm, to: internet }
    expect: { via: [hv1, gw1] }
