# As keepalived does it: whichever parent last announced the address by ARP gets its traffic.
name: A virtual address moves between two VMs
chassis:
  hv1: {}
  hv2: {}
switches:
  front:
    ports:
      client: { ip: 10.0.1.11/24, chassis: hv1 }
  back:
    ports:
      primary: { ip: 10.0.2.11/24, chassis: hv1 }
      standby: { ip: 10.0.2.12/24, chassis: hv2 }
      vip: { type: virtual, ip: 10.0.2.100, parents: [primary, standby] }
routers:
  r1:
    ports:
      r1-front: { switch: front, ip: 10.0.1.1/24 }
      r1-back: { switch: back, ip: 10.0.2.1/24 }
steps:
  - send: { from: primary, packet: &announcement arp.op == 1 && arp.spa == 10.0.2.100 && arp.tpa == 10.0.2.100 }
  - send: &request { from: client, packet: ip4.dst == 10.0.2.100 && tcp.dst == 80 }
    expect: { delivered: { primary: 1 } }
  - send: { from: standby, packet: *announcement }
  - sbctl: get Port_Binding vip virtual_parent
    expect: { output: standby }
  - send: *request
    expect: { delivered: { standby: 1 } }
