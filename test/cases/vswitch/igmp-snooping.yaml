name: Multicast snooping follows joins and leaves
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
      set Bridge br0 mcast_snooping_enable=true other_config:mcast-snooping-disable-flood-unregistered=true
steps:
  - name: "p1: to 239.1.1.1"
    send:
      from: p1
      hex: "01005e0101010a000000000108004500001c00010000401180cd0a000001ef01010100010002000805d8"
    expect:
      frames: {}
  - name: "p2: IGMP join"
    send:
      from: p2
      hex: "01005e0101010a000000000208004500001c000100000102bfdb0a000002ef0101011600f9fcef010101"
    expect:
      frames: {}
  - name: "p1: to 239.1.1.1"
    send:
      from: p1
      hex: "01005e0101010a000000000108004500001c00010000401180cd0a000001ef01010100010002000805d8"
    expect:
      frames:
        p2:
          - "01005e0101010a000000000108004500001c00010000401180cd0a000001ef01010100010002000805d8"
  - name: "p2: IGMP leave"
    send:
      from: p2
      hex: "01005e0000020a000000000208004500001c000100000102cfdb0a000002e00000021700f8fcef010101"
    expect:
      frames: {}
  - name: "p1: to 239.1.1.1"
    send:
      from: p1
      hex: "01005e0101010a000000000108004500001c00010000401180cd0a000001ef01010100010002000805d8"
    expect:
      frames: {}
