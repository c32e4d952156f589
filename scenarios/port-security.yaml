name: Port security stops a guest that borrows an address
chassis:
  hv1: {}
  hv2: {}
switches:
  office:
    ports:
      alice: { ip: 10.0.0.11/24, chassis: hv1, port-security: true }
      bob: { ip: 10.0.0.12/24, chassis: hv2, port-security: true }
      printer: { ip: 10.0.0.13/24, chassis: hv2 }
steps:
  - ping: { from: alice, to: printer }
    expect: reachable
  - name: alice sends from bob's address
    send: { from: alice, packet: ip4.src == 10.0.0.12 && ip4.dst == 10.0.0.13 && udp.dst == 631 }
    expect: { dropped: { chassis: hv1, code: port-security } }
  - name: the printer is held to no address, so it can
    send: { from: printer, packet: ip4.src == 10.0.0.12 && ip4.dst == 10.0.0.11 && udp.dst == 631 }
    expect: { delivered: { alice: 1 } }
