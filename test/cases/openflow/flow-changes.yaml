name: Adding, replacing, modifying and deleting flows between packets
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
      add-flow br0 'priority=1,actions=2'
steps:
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
  - ofctl:
      hv1: |
        add-flow br0 priority=5,udp,actions=3
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames:
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
  - ofctl:
      hv1: |
        add-flow br0 priority=5,udp,actions=4
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames:
        p4:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
  - ofctl:
      hv1: |
        mod-flows br0 ip,actions=2,3
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
  - ofctl:
      hv1: |
        --strict del-flows br0 priority=4,udp
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
        p3:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
  - ofctl:
      hv1: |
        del-flows br0 udp
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
  - ofctl:
      hv1: |
        del-flows br0
  - name: "p1: UDP to 10.0.0.2:9"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000200010009000c0cf970696e67"
    expect:
      frames: {}
