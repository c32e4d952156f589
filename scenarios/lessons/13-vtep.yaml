name: VTEP gateways
chassis:
  hv1: { encap: [geneve, vxlan] }
vteps:
  tor1:
    ports:
      p1: { vlans: { 100: office } }
      p2: { vlans: { 200: office } }
hosts:
  metal1: { vtep: tor1, port: p1, vlan: 100, ip: 10.0.0.51/24 }
  metal2: { vtep: tor1, port: p2, vlan: 200, ip: 10.0.0.52/24 }
switches:
  office:
    ports:
      alice: { ip: 10.0.0.1/24, chassis: hv1 }
      office-tor1: { type: vtep, vtep: tor1 }
steps:
  - ping: { from: alice, to: metal1 }
    expect: reachable
  - ping: { from: metal2, to: alice }
    expect: reachable
