name: BFD and CFM notice a silent failure, and LLDP names the neighbor
chassis:
  hv1:
    vsctl: |
      add-br br0 -- add-port br0 eth0
      set Interface eth0 bfd:enable=true cfm_mpid=1 lldp:enable=true
      add-aa-mapping br0 20010 10
  hv2:
    vsctl: |
      add-br br0 -- add-port br0 eth0
      set Interface eth0 bfd:enable=true cfm_mpid=2 lldp:enable=true
      --id=@a create AutoAttach system_name=rack2 -- set Bridge br0 auto_attach=@a
links:
  wire: [hv1/eth0, hv2/eth0]
steps:
  - wait: 1h
  - appctl:
      hv1: |
        bfd/show
        cfm/show
        autoattach/status
        autoattach/show-isid
    expect: { output: ["Forwarding: true", "average health: 100", "System Name: rack2", "20010    10"] }

  - cut: { link: wire, silently: true }
  - wait: 7s
  - vsctl: { hv1: get Interface eth0 link_state bfd_status:state cfm_fault_status }
    expect: { output: { equals: "up\ndown\n[recv]" } }
