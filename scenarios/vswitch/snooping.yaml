name: IGMP snooping sends a group only to the ports that have joined it
chassis:
  hv1:
    vsctl: |
      add-br br0 -- add-port br0 source -- add-port br0 viewer -- add-port br0 other
      set Bridge br0 mcast_snooping_enable=true other_config:mcast-snooping-disable-flood-unregistered=true
steps:
  - name: The viewer joins 239.1.1.1
    send:
      { from: viewer, hex: 01005e010101 0a0000000002 0800 4500001c000100000102bfdb0a000002ef010101 1600f9fcef010101 }
  - appctl: { hv1: mdb/show br0 }
    expect: { output: 239.1.1.1 }
  - send:
      { from: source, hex: 01005e010101 0a0000000001 0800 4500001c00010000401180cd0a000001ef010101 00010002000805d8 }
    expect: { delivered: { viewer: 1 } }

  - name: With no querier to ask again, the membership runs out
    wait: 5m
  - send:
      { from: source, hex: 01005e010101 0a0000000001 0800 4500001c00010000401180cd0a000001ef010101 00010002000805d8 }
    expect: { dropped: { code: snooping } }
