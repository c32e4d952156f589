name: Provider networks
chassis:
  hv1: { bridge-mappings: { physnet: br-ex } }
  hv2: { bridge-mappings: { physnet: br-ex } }
hosts:
  nas: { network: physnet, vlan: 20, ip: 172.16.0.9/24 }
  tape: { network: physnet, vlan: 30, ip: 172.17.0.9/24 }
switches:
  storage:
    ports:
      storage-uplink: { type: localnet, network: physnet, vlan: 20 }
      vm1: { ip: 172.16.0.1/24, chassis: hv1 }
  archive:
    ports:
      archive-uplink: { type: localnet, network: physnet, vlan: 30 }
      vm2: { ip: 172.17.0.2/24, chassis: hv2 }
steps:
  - ping: { from: vm1, to: nas }
    expect: reachable
  - ping: { from: vm2, to: tape }
    expect: { via: hv2 }
