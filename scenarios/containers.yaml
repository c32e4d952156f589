name: Containers in a VM follow it when it migrates
chassis:
  hv1: {}
  hv2: {}
  hv3: {}
switches:
  machines:
    ports:
      vm: { ip: 10.0.0.11/24, chassis: hv1 }
  pods:
    ports:
      pod1: { ip: 10.8.0.11/24, parent: vm, vlan: 11 }
      pod2: { ip: 10.8.0.12/24, parent: vm, vlan: 12 }
      client: { ip: 10.8.0.99/24, chassis: hv2 }
steps:
  - ping: { from: pod1, to: pod2 }
    expect: reachable
  - tcp: { from: client, to: pod1, port: 80 }
    expect: { via: [hv2, hv1] }
  - plug: { vm: hv3 }
  - tcp: { from: client, to: pod1, port: 80 }
    expect: { via: [hv2, hv3] }
  - unplug: vm
  - tcp: { from: client, to: pod1, port: 80 }
    expect: { dropped: { code: port-not-bound } }
