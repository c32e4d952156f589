# Two chassis use the best encapsulation that both offer. Open underlay.pcap to see all three.
name: Geneve, STT and VXLAN
chassis:
  hub: { encap: [geneve, stt, vxlan] }
  hv1: { encap: geneve }
  hv2: { encap: stt }
  hv3: { encap: vxlan }
switches:
  lan:
    ports:
      client: { ip: 10.0.0.10/24, chassis: hub }
      by-geneve: { ip: 10.0.0.11/24, chassis: hv1 }
      by-stt: { ip: 10.0.0.12/24, chassis: hv2 }
      by-vxlan: { ip: 10.0.0.13/24, chassis: hv3 }
steps:
  - tcp: { from: client, to: by-geneve, port: 7 }
    expect: reachable
  - tcp: { from: client, to: by-stt, port: 7 }
    expect: reachable
  - tcp: { from: client, to: by-vxlan, port: 7 }
    expect: reachable
  - down: hv2
  - tcp: { from: client, to: by-stt, port: 7 }
    expect: { dropped: { code: chassis-down } }
