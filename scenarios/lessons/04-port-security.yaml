name: Port security
chassis:
  hv1: {}
switches:
  office:
    ports:
      alice: { ip: 10.0.0.1/24, chassis: hv1, port-security: true }
      bob:
        mac: 0a:00:00:00:00:02
        ip: 10.0.0.20/24
        chassis: hv1
        port-security: ["0a:00:00:00:00:02 10.0.0.20"]
      server: { ip: 10.0.0.9/24, chassis: hv1 }
steps:
  - ping: { from: alice, to: server }
    expect: reachable
  - name: bob cannot pose as alice
    send: { from: bob, packet: ip4.src == 10.0.0.1 && ip4.dst == 10.0.0.9 && udp.dst == 53 }
    expect: dropped
  - ping: { from: bob, to: server }
    expect: reachable
