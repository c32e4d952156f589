name: One switch
chassis:
  hv1: {}
switches:
  office:
    ports:
      alice: { ip: 10.0.0.1/24, chassis: hv1 }
      bob: { ip: 10.0.0.2/24, chassis: hv1 }
      printer: { ip: 10.0.0.3/24, chassis: hv1 }
steps:
  - ping: { from: alice, to: bob }
    expect: reachable
  - ping: { from: alice, to: printer }
    expect: reachable
