# With no OVN configuration, a chassis is a plain Open vSwitch.
name: A stateful firewall in five OpenFlow flows
chassis:
  sw:
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 inside -- set Interface inside ofport_request=1
      add-port br0 outside -- set Interface outside ofport_request=2
    ofctl: |
      add-flow br0 'table=0,priority=10,ip,actions=ct(table=1)'
      add-flow br0 'table=0,priority=0,actions=drop'
      add-flow br0 'table=1,priority=10,in_port=1,ip,ct_state=+trk-inv,actions=ct(commit),output:2'
      add-flow br0 'table=1,priority=10,in_port=2,ip,ct_state=+trk+est,actions=output:1'
      add-flow br0 'table=1,priority=0,actions=drop'
steps:
  - name: nobody asked for this answer
    send:
      {
        from: outside,
        packet: &answer ip4.src == 192.0.2.1 && ip4.dst == 10.0.0.1 && udp.src == 123 && udp.dst == 4000,
      }
    expect: { dropped: { stage: table 1 } }
  - name: the question
    send: { from: inside, packet: ip4.src == 10.0.0.1 && ip4.dst == 192.0.2.1 && udp.src == 4000 && udp.dst == 123 }
    expect: { delivered: { outside: 1 } }
  - name: now the answer gets in
    send: { from: outside, packet: *answer }
    expect: { delivered: { inside: 1 } }
