name: A top-of-rack switch brings bare metal into a logical switch
chassis:
  hv1: { encap: [geneve, vxlan] }
vteps:
  tor:
    ports:
      p1: { vlans: { 100: rack } }
hosts:
  metal: { vtep: tor, port: p1, vlan: 100, ip: 10.0.0.101/24 }
  mistagged: { vtep: tor, port: p1, vlan: 200, ip: 10.0.0.102/24 }
switches:
  rack:
    ports:
      vm: { ip: 10.0.0.11/24, chassis: hv1 }
      rack-tor: { type: vtep, vtep: tor }
steps:
  - tcp: { from: metal, to: vm, port: 80 }
    expect: reachable
  - ping: { from: vm, to: metal }
    expect: reachable
  - name: VLAN 200 is bound to nothing
    ping: { from: mistagged, to: vm }
    expect: { dropped: { code: vtep-not-bound } }
  - vtepctl: { tor: bind-ls tor p1 200 rack }
  - ping: { from: mistagged, to: vm }
    expect: reachable
