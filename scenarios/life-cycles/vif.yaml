# ovn-architecture(7), "Life Cycle of a VIF". `peer` has port key 1, and `vm` gets 2, which reg14 and reg15 hold.
name: The life cycle of a VIF
chassis:
  hv1: {}
  hv2: {}
switches:
  sw:
    ports:
      peer: { ip: 10.0.0.1/24, chassis: hv2 }
steps:
  - name: the CMS adds a northbound port
    nbctl: lsp-add sw vm -- lsp-set-addresses vm "0a:00:00:00:00:02 10.0.0.2"
  - name: northd adds a logical flow for its MAC
    sbctl: lflow-list sw
    expect: { output: eth.dst == 0a:00:00:00:00:02 }
  - name: and a binding with no chassis
    sbctl: &binding get Port_Binding vm tunnel_key chassis
    expect: { output: { equals: "2\n[]" } }
  - name: while the VM is off, nothing can reach it
    ping: { from: peer, to: vm }
    expect: { dropped: { code: port-not-bound } }

  - name: the VM is powered on
    plug: { vm: hv1 }
  - name: its interface names the logical port
    vsctl: { hv1: get Interface vm external_ids:iface-id }
    expect: { output: { equals: vm } }
  - name: hv1's controller claims the binding
    sbctl: show
    expect: { output: Port_Binding vm }
  - name: and programs table 0 for its frames
    ofctl: { hv1: dump-flows br-int table=0 }
    expect: { output: 0x2->reg14 }
  - name: northd tells the CMS that the port is up
    nbctl: lsp-get-up vm
    expect: { output: { equals: up } }
  - name: hv2 programs table 32 to tunnel to it
    ofctl: { hv2: &tunnel "dump-flows br-int table=32,reg15=2" }
    expect: { output: "output:" }
  - ping: { from: peer, to: vm }
    expect: { via: [hv2, hv1] }

  - name: the VM is powered off
    unplug: vm
  - name: the binding loses its chassis
    sbctl: *binding
    expect: { output: { equals: "2\n[]" } }
  - name: hv2 no longer tunnels to it
    ofctl: { hv2: *tunnel }
    expect: { output: { lacks: "output:" } }
  - nbctl: lsp-get-up vm
    expect: { output: { equals: down } }

  - name: the CMS deletes the port
    nbctl: lsp-del vm
  - name: northd removes its binding and flows
    sbctl: |
      list Port_Binding
      lflow-list sw
    expect: { output: { lacks: 0a:00:00:00:00:02 } }
  - name: and the controllers theirs
    ofctl: { hv2: dump-flows br-int }
    expect: { output: { lacks: 0a:00:00:00:00:02 } }
