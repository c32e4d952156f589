name: An LACP bond carries on after a cable is cut
chassis:
  hv1:
    vsctl: |
      add-br br0 -- add-port br0 p1
      add-bond br0 bond0 eth0 eth1 bond_mode=balance-tcp lacp=active other_config:lacp-time=fast
  tor:
    vsctl: |
      add-br br0 -- add-port br0 p1
      add-bond br0 po1 swp0 swp1 bond_mode=balance-tcp lacp=passive other_config:lacp-time=fast
hosts:
  client: { ip: 10.0.0.1/24 }
  server: { ip: 10.0.0.2/24 }
links:
  client: [client, hv1/p1]
  server: [server, tor/p1]
  left: [hv1/eth0, tor/swp0]
  right: [hv1/eth1, tor/swp1]
steps:
  - appctl: { hv1: bond/show }
    expect: { output: ["lacp_status: negotiated", "member eth0: enabled", "member eth1: enabled"] }
  - tcp: { from: client, to: server, port: 80 }
    expect: reachable

  - name: The carrier drops, so both ends know at once
    cut: left
  - tcp: { from: client, to: server, port: 80 }
    expect: reachable

  - name: The other cable fails too, but keeps its carrier
    cut: { link: right, silently: true }
  - tcp: { from: client, to: server, port: 80 }
    expect: { dropped: { code: link-down } }
  - mend: left
  - name: LACP gives up on it after three missed frames
    wait: 3s
  - appctl: { hv1: lacp/show }
    expect: { output: ["member: eth0: current attached", "member: eth1: expired"] }
  - tcp: { from: client, to: server, port: 80 }
    expect: reachable
