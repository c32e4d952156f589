name: A provider bridge reaches its VLAN through a bond, which announces its MACs when it fails over
chassis:
  hv1:
    bridge-mappings: { physnet: br-ex }
    vsctl: |
      del-port hv1-physnet
      add-bond br-ex bond0 eth0 eth1 bond_mode=active-backup bond_downdelay=200
hosts:
  gateway: { network: physnet, vlan: 30, ip: 203.0.113.1/24 }
links:
  primary: [hv1/eth0, physnet]
  standby: [hv1/eth1, physnet]
switches:
  public:
    ports:
      uplink: { type: localnet, network: physnet, vlan: 30 }
      vm1: { ip: 203.0.113.11/24, chassis: hv1 }
steps:
  - ping: { from: gateway, to: vm1 }
    expect: reachable
  - cut: primary
  - name: Until the down delay has passed, the bond keeps to the dead cable
    ping: { from: vm1, to: gateway }
    expect: { dropped: { code: link-down } }
  - wait: 200ms
  - ping: { from: gateway, to: vm1 }
    expect: reachable
