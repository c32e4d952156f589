name: Flooding
chassis:
  hv1: {}
switches:
  lab:
    ports:
      alice: { ip: 10.0.0.1/24, chassis: hv1 }
      bob: { ip: 10.0.0.2/24, chassis: hv1 }
      # This VM runs VMs of its own, with MACs that OVN has not been told.
      nest: { ip: 10.0.0.3/24, chassis: hv1, unknown: true }
steps:
  - name: a broadcast reaches the others
    send: { from: alice, packet: ip4.dst == 255.255.255.255 && udp.dst == 9 }
    expect: { delivered: { bob: 1, nest: 1 } }
  - name: a frame for an inner VM reaches nest
    send: { from: alice, packet: eth.dst == 52:54:00:00:00:99 && ip4.dst == 10.0.0.99 && udp.dst == 9 }
    expect: { delivered: { nest: 1 } }
