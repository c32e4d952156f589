name: A full flow table evicts the flow that would expire first
chassis:
  hv1:
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure -- add-port br0 p1 -- add-port br0 p2
      set Bridge br0 flow_tables:0=@t -- --id=@t create Flow_Table flow_limit=2 overflow_policy=evict
    ofctl: |
      add-flow br0 hard_timeout=60,dl_type=0x88b5,actions=p2
      add-flow br0 hard_timeout=600,dl_type=0x88b6,actions=p2
steps:
  - send: { from: p1, hex: ffffffffffff 0a0000000001 88b5 0000 }
    expect: reachable
  - ofctl: { hv1: "add-flow br0 arp,actions=p2" }
  - send: { from: p1, hex: ffffffffffff 0a0000000001 88b5 0000 }
    expect: dropped
  - send: { from: p1, hex: ffffffffffff 0a0000000001 88b6 0000 }
    expect: reachable
