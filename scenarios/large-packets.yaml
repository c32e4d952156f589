# Only a datagram's first fragment has its ports, so conntrack puts it together before an ACL looks at it.
name: Fragments through a stateful ACL, and large frames over STT
chassis:
  hv1: { encap: stt }
  hv2: { encap: stt }
switches:
  lan:
    ports:
      client: { ip: [10.0.0.11/24, fd00::11/64], chassis: hv1 }
      server: { ip: [10.0.0.12/24, fd00::12/64], chassis: hv2 }
    acls:
      - { direction: to-lport, priority: 100, match: udp.dst == 2049, action: allow-related }
      - { direction: to-lport, priority: 1, match: ip, action: drop }
steps:
  - udp: { from: client, to: server, port: 2049, size: 4000 }
    expect: reachable
  - udp: { from: client, to: server, port: 2049, size: 4000, family: ipv6 }
    expect: reachable
  - udp: { from: client, to: server, port: 2050, size: 4000 }
    expect: { dropped: { stage: ls_out_acl } }
