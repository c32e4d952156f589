name: Pushing, changing and popping VLAN tags
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
    ofctl: |
      add-flow br0 'in_port=1,vlan_tci=0,actions=push_vlan:0x8100,set_field:4196->vlan_vid,set_field:5->vlan_pcp,2,pop_vlan,3'
      add-flow br0 'in_port=2,dl_vlan=100,actions=mod_vlan_vid:200,3,pop_vlan,1'
steps:
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a000002bb1e0009000c51db70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000018100a06408004500002000010000401166ca0a0000010a000002bb1e0009000c51db70696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a000002bb1e0009000c51db70696e67"
  - name: "p2: VLAN 100"
    send:
      from: p2
      hex: "0a00000000010a00000000028100606408004500001c00010000401166ce0a0000020a000001000100020008ebd8"
    expect:
      frames:
        p1:
          - "0a00000000010a000000000208004500001c00010000401166ce0a0000020a000001000100020008ebd8"
        p3:
          - "0a00000000010a0000000002810060c808004500001c00010000401166ce0a0000020a000001000100020008ebd8"
  - name: "p2: VLAN 101"
    send:
      from: p2
      hex: "0a00000000010a00000000028100606508004500001c00010000401166ce0a0000020a000001000100020008ebd8"
    expect:
      frames: {}
