# ovn-architecture(7), "Architectural Physical Life Cycle of a Packet". One frame goes from a (port key 1) to b (key 2),
# and each table's counters show that it passed. To watch it: ovnlab trace packet.yaml a b --level openflow
name: The life cycle of a packet
chassis:
  hv1: {}
  hv2: {}
switches:
  sw:
    ports:
      a: { ip: 10.0.0.1/24, chassis: hv1 }
      b: { ip: 10.0.0.2/24, chassis: hv2 }
steps:
  - send: { from: a, packet: ip4.dst == 10.0.0.2 && udp.dst == 9 }
    expect: { delivered: { b: 1 }, via: [hv1, hv2] }
  - name: table 0 sets the logical datapath and input port
    ofctl: { hv1: dump-flows br-int table=0 }
    expect: { output: { contains: ["n_packets=1,", 0x1->metadata, 0x1->reg14, "resubmit(,8)"] } }
  - name: the ingress pipeline starts in table 8, on the sender's chassis
    ofctl: { hv1: dump-flows br-int table=8 }
    expect: &passed { output: "n_packets=1," }
  - name: table 32 puts the keys in the tunnel header
    ofctl: { hv1: "dump-flows br-int table=32,reg15=2" }
    expect: { output: { contains: ["n_packets=1,", 0x1->tun_id, 0x2->tun_metadata0, "output:"] } }
  - name: the egress pipeline does not run there
    ofctl: { hv1: dump-flows br-int table=40 }
    expect: &untouched { output: { lacks: "n_packets=1," } }
  - name: on hv2, table 0 takes the keys out again and skips to table 33
    ofctl: { hv2: dump-flows br-int table=0 }
    expect: { output: { contains: ["n_packets=1,", "NXM_NX_TUN_ID[0..23]->OXM_OF_METADATA[0..23]", "resubmit(,33)"] } }
  - name: so the ingress pipeline does not run twice
    ofctl: { hv2: dump-flows br-int table=8 }
    expect: *untouched
  - name: table 33 finds that the port is local
    ofctl: { hv2: "dump-flows br-int table=33,reg15=2" }
    expect: *passed
  - name: table 34 checks that it is not going back where it came from
    ofctl: { hv2: dump-flows br-int table=34 }
    expect: *passed
  - name: the egress pipeline starts in table 40
    ofctl: { hv2: dump-flows br-int table=40 }
    expect: *passed
  - name: table 64 would allow a loopback
    ofctl: { hv2: dump-flows br-int table=64 }
    expect: *passed
  - name: table 65 outputs to the interface
    ofctl: { hv2: "dump-flows br-int table=65,reg15=2" }
    expect: { output: { contains: ["n_packets=1,", "output:"] } }
