# ovn-architecture(7), "Life Cycle of a Container Interface Inside a VM".
name: The life cycle of a container interface
chassis:
  hv1: {}
  hv2: {}
switches:
  machines:
    ports:
      vm: { ip: 10.0.0.1/24, chassis: hv1 }
  pods:
    ports:
      peer: { ip: 10.8.0.1/24, chassis: hv2 }
steps:
  - name: the orchestrator adds a port with a parent and a VLAN
    nbctl: lsp-add pods pod vm 42 -- lsp-set-addresses pod "0a:00:00:00:00:42 10.8.0.42"
  - name: northd copies both to the binding, and the parent's chassis claims it
    sbctl: get Port_Binding pod parent_port tag up
    expect: { output: { equals: "vm\n42\ntrue" } }
  - name: table 0 tells the container's frames by their tag, and strips it
    ofctl: { hv1: dump-flows br-int table=0 }
    expect: { output: { contains: [dl_vlan=42, pop_vlan] } }
  - name: table 65 puts it back
    ofctl: { hv1: dump-flows br-int table=65 }
    expect: { output: push_vlan }
  - name: the port is up, so the application may start
    nbctl: lsp-get-up pod
    expect: { output: { equals: up } }
  - ping: { from: peer, to: pod }
    expect: { via: [hv2, hv1] }

  - name: the container is stopped
    nbctl: lsp-del pod
  - name: northd removes its binding and flows
    sbctl: |
      list Port_Binding
      lflow-list pods
    expect: { output: { lacks: 0a:00:00:00:00:42 } }
  - name: and hv1 forgets the tag
    ofctl: { hv1: dump-flows br-int }
    expect: { output: { lacks: [dl_vlan=42, push_vlan] } }
