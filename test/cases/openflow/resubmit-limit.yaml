name: A resubmit loop drops the packet whole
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
      add-flow br0 'udp,tp_dst=1,actions=2,resubmit(,0)'
      add-flow br0 'udp,tp_dst=2,actions=2'
steps:
  - name: "p1: UDP to 10.0.0.2:1"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288b50001000c844c70696e67"
    expect:
      frames: {}
  - name: "p1: UDP to 10.0.0.2:2"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288b60002000c844a70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a00000288b60002000c844a70696e67"
