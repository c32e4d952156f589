# ovn-architecture(7), "Life Cycle of a VTEP gateway".
name: The life cycle of a VTEP gateway
chassis:
  hv1: { encap: [geneve, vxlan], ip: 192.168.0.1 }
vteps:
  tor: { ip: 192.168.0.9, ports: { p1: {} } }
hosts:
  metal: { vtep: tor, port: p1, vlan: 100, ip: 10.0.0.101/24 }
switches:
  sw:
    ports:
      vm: { ip: 10.0.0.11/24, mac: 0a:00:00:00:00:11, chassis: hv1 }
steps:
  - name: a registered physical switch is a chassis with a VXLAN tunnel
    sbctl: show
    expect: { output: { contains: [Chassis tor, 192.168.0.9] } }
  - name: the administrator binds a VLAN to a VTEP logical switch
    vtepctl: { tor: add-ls rack -- bind-ls tor p1 100 rack }
  - sbctl: get Chassis tor vtep_logical_switches
    expect: { output: { equals: "[rack]" } }
  - name: it has no tunnel key yet
    vtepctl: { tor: &key get Logical_Switch rack tunnel_key }
    expect: { output: { equals: "[]" } }

  - name: the CMS joins it to an OVN switch
    nbctl: |
      lsp-add sw sw-tor -- lsp-set-type sw-tor vtep -- lsp-set-addresses sw-tor unknown
      lsp-set-options sw-tor vtep-physical-switch=tor vtep-logical-switch=rack
  - name: the VTEP's controller claims the port
    sbctl: &claim get Port_Binding sw-tor up
    expect: { output: { equals: "true" } }
  - name: and copies the datapath's tunnel key
    vtepctl: { tor: *key }
    expect: { output: { equals: "1" } }
  - name: and tells the switch where the VM's MAC is
    vtepctl: { tor: &macs list-remote-macs rack }
    expect: { output: 0a:00:00:00:00:11 -> vxlan_over_ipv4/192.168.0.1 }
  - ping: { from: metal, to: vm }
    expect: reachable

  - name: the controller exits
    stop: tor
  - name: it leaves nothing in the southbound database
    sbctl: show
    expect: { output: { lacks: tor } }
  - name: nor in the switch's
    vtepctl: { tor: *macs }
    expect: { output: { lacks: 0a:00:00:00:00:11 } }
  - vtepctl: { tor: *key }
    expect: { output: { equals: "0" } }
  - start: tor
  - ping: { from: vm, to: metal }
    expect: reachable

  - name: the administrator unregisters the switch
    vtepctl: { tor: del-ps tor }
  - sbctl: show
    expect: { output: { lacks: tor } }
  - sbctl: *claim
    expect: { output: { equals: "false" } }
