name: learn into a full table that is set to evict
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      set Bridge br0 flow_tables:1=@t -- --id=@t create Flow_Table flow_limit=1 overflow_policy=evict
    ofctl: |
      add-flow br0 'in_port=1,actions=learn(table=1,hard_timeout=100,NXM_OF_ETH_DST[]=NXM_OF_ETH_SRC[],output:NXM_OF_IN_PORT[])'
      add-flow br0 'in_port=2,actions=resubmit(,1)'
steps:
  - send:
      from: p1
      hex: "0a00000000090a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - send:
      from: p1
      hex: "0a00000000090a000000000208004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - send:
      from: p2
      hex: "0a00000000010a000000000908004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - send:
      from: p2
      hex: "0a00000000020a000000000908004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames:
        p1:
          - "0a00000000020a000000000908004500002000010000401166ca0a0000010a00000200010002000c000064646464"
