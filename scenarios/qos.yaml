name: Marking, rate limits and policing
chassis:
  hv1: {}
  hv2: {}
switches:
  lan:
    ports:
      phone: { ip: 10.0.0.11/24, chassis: hv1 }
      backup: { ip: 10.0.0.12/24, chassis: hv1 }
      guest: { ip: 10.0.0.13/24, chassis: hv1, policing: { rate: 16, burst: 16 } }
      server: { ip: 10.0.0.21/24, chassis: hv2 }
    qos:
      - { direction: from-lport, priority: 200, match: udp.dst == 5060, dscp: 46 }
      - { direction: from-lport, priority: 100, match: inport == "backup" && ip4, rate: 16, burst: 16 }
steps:
  - name: the call is marked with DSCP 46 (b8 in its IP header)
    send: { from: phone, packet: ip4.dst == 10.0.0.21 && udp.dst == 5060 }
    expect:
      frames:
        server: ["........................080045b8...................................................."]
  - name: a burst of 16 kbit has room for one large packet
    ping: &large { from: backup, to: server, size: 1200 }
    expect: reachable
  - ping: *large
    expect: { dropped: { stage: ls_in_qos_meter } }
  - wait: 1s
  - ping: *large
    expect: reachable
  - name: policing does the same at the interface, before any flow
    ping: &policed { from: guest, to: server, size: 1200 }
    expect: reachable
  - ping: *policed
    expect: { dropped: { code: policing } }
