# No northd runs here. These are the southbound flows themselves, in the spellings of OVN 2.6.
name: A switch with a firewall, in hand-written logical flows
chassis:
  hv1: {}
  hv2: {}
logical-flows:
  lan:
    ports:
      a: { ip: 10.0.0.1/24, mac: 0a:00:00:00:00:01, chassis: hv1 }
      b: { ip: 10.0.0.2/24, mac: 0a:00:00:00:00:02, chassis: hv2 }
    multicast-groups: { all: [a, b] }
    ingress:
      - { stage: forward, priority: 100, match: eth.mcast, actions: outport = "all"; output; }
      - { stage: forward, priority: 50, match: eth.dst == 0a:00:00:00:00:01, actions: outport = "a"; output; }
      - { stage: forward, priority: 50, match: eth.dst == 0a:00:00:00:00:02, actions: outport = "b"; output; }
    egress:
      - { stage: track, priority: 100, match: ip && outport == "b", actions: ct_next; }
      - { stage: track, actions: output; }
      - { stage: filter, table: 1, priority: 100, match: tcp.dst == 80, actions: ct_commit(ct_mark=1); output; }
      - { stage: filter, table: 1, actions: drop; }
steps:
  - tcp: { from: a, to: b, port: 80 }
    expect: { via: [hv1, hv2] }
  - ping: { from: a, to: b }
    expect: { dropped: { chassis: hv2, stage: filter } }
