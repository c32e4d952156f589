name: Tunnels over each chassis's own bridge meet a wrong trunk and a small MTU
chassis:
  hv1:
    tunnel-port: tep
    vsctl: |
      add-br br-phy -- add-port br-phy eth0
      add-port br-phy tep tag=100 -- set Interface tep type=internal
  hv2:
    tunnel-port: tep
    vsctl: |
      add-br br-phy -- add-port br-phy eth0
      add-port br-phy tep tag=100 -- set Interface tep type=internal
  tor:
    vsctl: |
      add-br br0
      add-port br0 swp1 trunks=100,200
      add-port br0 swp2 trunks=200
links:
  hv1: { ends: [hv1/eth0, tor/swp1], mtu: 9000 }
  hv2: { ends: [hv2/eth0, tor/swp2], delay: 2ms }
switches:
  blue:
    ports:
      vm1: { ip: 10.0.0.1/24, chassis: hv1 }
      vm2: { ip: 10.0.0.2/24, chassis: hv2 }
steps:
  - ping: { from: vm1, to: vm2 }
    expect: { dropped: { chassis: tor, code: vlan, reason: swp2 does not carry VLAN 100 } }
  - vsctl: { tor: add Port swp2 trunks 100 }
  - ping: { from: vm1, to: vm2 }
    expect: { via: [hv1, tor, hv2] }

  - name: A full-sized packet no longer fits once Geneve has added 58 bytes
    ping: { from: vm1, to: vm2, size: 1472 }
    expect: { dropped: { code: mtu, reason: link hv2 } }
  - ping: { from: vm1, to: vm2, size: 1414 }
    expect: reachable
