name: What exit stops, and what an action set runs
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
      add-group br0 'group_id=1,type=all,bucket=actions=resubmit(,1),bucket=actions=2'
      add-group br0 'group_id=2,type=all,bucket=actions=2,3,mod_dl_src:02:00:00:00:00:01'
      add-group br0 'group_id=3,type=indirect,bucket=actions=4'
      add-group br0 'group_id=4,type=indirect,bucket=actions=resubmit(,5)'
      add-flow br0 'udp,tp_dst=1,actions=clone(2,exit,4),3'
      add-flow br0 'udp,tp_dst=2,actions=write_actions(output:2),goto_table:1'
      add-flow br0 'udp,tp_dst=3,actions=group:1,3'
      add-flow br0 'udp,tp_dst=4,actions=write_actions(output:2),goto_table:2'
      add-flow br0 'udp,tp_dst=5,actions=group:2'
      add-flow br0 'udp,tp_dst=6,actions=write_actions(group:3,output:2)'
      add-flow br0 'udp,tp_dst=7,actions=write_actions(output:2,resubmit(,3))'
      add-flow br0 'udp,tp_dst=8,actions=write_actions(output:2,mod_nw_ttl:9,dec_ttl,push_vlan:0x8100)'
      add-flow br0 'udp,tp_dst=9,actions=write_actions(output:2),goto_table:4'
      add-flow br0 'udp,tp_dst=10,actions=resubmit(,5),mod_nw_src:1.1.1.1'
      add-flow br0 'udp,tp_dst=11,actions=clone(resubmit(,5)),mod_nw_src:1.1.1.1,3'
      add-flow br0 'udp,tp_dst=12,actions=group:4,mod_nw_src:1.1.1.1'
      add-flow br0 'udp,tp_dst=13,actions=resubmit(,9),3'
      add-flow br0 'udp,tp_dst=14,actions=write_actions(output:2),goto_table:9'
      add-flow br0 'udp,tp_dst=15,actions=dec_ttl,goto_table:3'
      add-flow br0 'table=1,actions=3,exit,4'
      add-flow br0 'table=2,actions=clone(mod_dl_src:02:00:00:00:00:01,exit),3'
      add-flow br0 'table=3,actions=4'
      add-flow br0 'table=4,actset_output=2,actions=3'
      add-flow br0 'table=5,actions=write_actions(output:2)'
      add-flow br0 'table=9,ip,actions=dec_ttl,4'
steps:
  - name: exit inside clone
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80001000c091a70696e67"
  - name: exit with a pending action set
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80002000c091970696e67"
  - name: exit inside a bucket
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80003000c091870696e67"
  - name: exit inside clone with a pending action set
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80004000c091770696e67"
    expect:
      frames: {}
  - name: a bucket is an action set
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
    expect:
      frames:
        p3:
          - "0a000000000202000000000108004500002000010000401166ca0a0000010a00000203e80005000c091670696e67"
  - name: group beats output
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80006000c091570696e67"
  - name: output beats resubmit
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80007000c091470696e67"
  - name: the order within a set
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80008000c091370696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a0000000001810000000800450000200001000009119dca0a0000010a00000203e80008000c091370696e67"
  - name: actset_output
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80009000c091270696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80009000c091270696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e80009000c091270696e67"
  - name: write_actions in a resubmit
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000a000c091170696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a00000203e8000a000c111070696e67"
  - name: write_actions inside a clone stays there
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000b000c091070696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000b000c091070696e67"
        p3:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a00000203e8000b000c110f70696e67"
  - name: write_actions from a bucket
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000203e8000c000c090f70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a00000000010800450000200001000040116ec9010101010a00000203e8000c000c110e70696e67"
  - name: dec_ttl stops only its own list
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000111a5ca0a0000010a00000203e8000d000c090e70696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a0000000001080045000020000100000111a5ca0a0000010a00000203e8000d000c090e70696e67"
  - name: dec_ttl and a pending action set
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000111a5ca0a0000010a00000203e8000e000c090d70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a0000000001080045000020000100000111a5ca0a0000010a00000203e8000e000c090d70696e67"
  - name: dec_ttl before goto_table
    send:
      from: p1
      hex: "0a00000000020a0000000001080045000020000100000111a5ca0a0000010a00000203e8000f000c090c70696e67"
    expect:
      frames: {}
