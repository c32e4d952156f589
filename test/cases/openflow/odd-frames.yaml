name: Fragments, IP options, IPv6 extension headers and short frames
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
      add-flow br0 'priority=9,udp,tp_dst=53,actions=2'
      add-flow br0 'priority=9,udp6,tp_dst=53,actions=2'
      add-flow br0 'priority=5,ip,nw_frag=later,actions=3'
      add-flow br0 'priority=1,actions=4'
steps:
  - name: 'p1: IP options options=b''\x01\x01\x01\x01'''
    send:
      from: p1
      hex: "0a00000000020a000000000108004600002000010000401163c80a0000010a00000201010101000100350008eba5"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004600002000010000401163c80a0000010a00000201010101000100350008eba5"
  - name: "p1: hop-by-hop header"
    send:
      from: p1
      hex: "0a00000000020a000000000186dd6000000000100040fd000000000000000000000000000001fd000000000000000000000000000002110001040000000000010035000805a4"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000186dd6000000000100040fd000000000000000000000000000001fd000000000000000000000000000002110001040000000000010035000805a4"
  - name: "p1: later fragment"
    send:
      from: p1
      hex: "0a00000000020a00000000010800450000240001000a401166bc0a0000010a00000200000000000000000000000000000000"
    expect:
      frames:
        p3:
          - "0a00000000020a00000000010800450000240001000a401166bc0a0000010a00000200000000000000000000000000000000"
  - name: "p1: cut inside the IP header"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500001c000100004011"
    expect:
      frames:
        p4:
          - "0a00000000020a000000000108004500001c000100004011"
  - name: "p1: padded to 60 bytes"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500001c00010000401166ce0a0000010a000002000100350008eba5000000000000000000000000000000000000"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500001c00010000401166ce0a0000010a000002000100350008eba5000000000000000000000000000000000000"
