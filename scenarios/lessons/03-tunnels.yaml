name: Tunnels
chassis:
  hv1: { ip: 192.168.0.1, encap: geneve }
  hv2: { ip: 192.168.0.2, encap: geneve }
  hv3: { ip: 192.168.0.3, encap: geneve }
switches:
  office:
    ports:
      alice: { ip: 10.0.0.1/24, chassis: hv1 }
      bob: { ip: 10.0.0.2/24, chassis: hv2 }
      carol: { ip: 10.0.0.3/24, chassis: hv3 }
steps:
  - ping: { from: alice, to: bob }
    expect: { via: [hv1, hv2] }
  - ping: { from: alice, to: carol }
    expect: { via: [hv1, hv3] }
