# An SR-IOV or bare metal machine bypasses Open vSwitch, so a chassis on its network answers its DHCP requests.
name: OVN serves a machine that is outside it
chassis:
  gw1: { bridge-mappings: { physnet: br-ex } }
  gw2: { bridge-mappings: { physnet: br-ex } }
hosts:
  metal: { network: physnet, mac: 0a:00:00:00:00:50 }
ha-groups:
  servers: [gw1, gw2]
switches:
  provider:
    dhcpv4: { cidr: 192.0.2.0/24, router: 192.0.2.1 }
    ports:
      uplink: { type: localnet, network: physnet }
      metal-port: { type: external, ha-group: servers, mac: 0a:00:00:00:00:50, ip: 192.0.2.50 }
      vm1: { ip: 192.0.2.11/24, chassis: gw1 }
      vm2: { ip: 192.0.2.12/24, chassis: gw2 }
steps:
  - dhcp: { from: metal }
    expect: { lease: { address: 192.0.2.50 } }
  - ping: { from: metal, to: vm2 }
    expect: { seen-as: 192.0.2.50 }
  - stop: gw1
  - name: gw2 has taken over
    dhcp: { from: metal }
    expect: { lease: { address: 192.0.2.50 } }
