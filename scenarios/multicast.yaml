name: IGMP snooping sends a stream only to those who ask
chassis:
  hv1: {}
  hv2: {}
switches:
  lan:
    igmp: { idle-timeout: 1m }
    ports:
      camera: { ip: 10.0.0.11/24, chassis: hv1 }
      viewer: { ip: 10.0.0.12/24, mac: 0a:00:00:00:00:12, chassis: hv2 }
      bystander: { ip: 10.0.0.13/24, chassis: hv2 }
steps:
  - send: &stream { from: camera, packet: ip4.dst == 239.1.1.1 && udp.dst == 5004 }
    expect: { dropped: { code: unregistered-multicast } }
  - name: viewer joins 239.1.1.1 with an IGMPv2 report
    send: { from: viewer, hex: 01005e0101010a000000001208004500001c000100000102bfd10a00000cef0101011600f9fcef010101 }
  - sbctl: --bare --columns=address list IGMP_Group
    expect: { output: 239.1.1.1 }
  - send: *stream
    expect: { delivered: { viewer: 1 } }
  - name: viewer does not renew its membership
    wait: 2m
  - send: *stream
    expect: { dropped: { code: unregistered-multicast } }
