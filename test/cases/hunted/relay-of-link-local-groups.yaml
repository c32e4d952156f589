name: A router relays link-local groups of IPv4, but not of IPv6
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  p1: hv1
  p2: hv1
nbctl: |
  lr-add r -- set Logical_Router r options:mcast_relay=true
  ls-add s1 -- set Logical_Switch s1 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  lrp-add r r1 0a:00:00:00:01:01 10.0.1.1/24 fd01::1/64
  lsp-add s1 s1r -- lsp-set-type s1r router -- lsp-set-addresses s1r router -- lsp-set-options s1r router-port=r1
  lsp-add s1 p1 -- lsp-set-addresses p1 "0a:00:00:00:00:01 10.0.1.2 fd01::2"
  ls-add s2 -- set Logical_Switch s2 other_config:mcast_snoop=true other_config:mcast_querier=false other_config:mcast_flood_unregistered=true
  lrp-add r r2 0a:00:00:00:01:02 10.0.2.1/24 fd02::1/64
  lsp-add s2 s2r -- lsp-set-type s2r router -- lsp-set-addresses s2r router -- lsp-set-options s2r router-port=r2
  lsp-add s2 p2 -- lsp-set-addresses p2 "0a:00:00:00:00:02 10.0.2.2 fd02::2"
  set Logical_Switch s1 other_config:mcast_snoop=false
steps:
  - name: p2 joins 224.0.0.251
    send:
      from: p2
      hex: "01005e0000fb0a000000000208004500001c000100000102cce20a000202e00000fb16000904e00000fb"
    expect:
      frames: {}
  - name: p1 sends to it
    send:
      from: p1
      hex: "01005e0000fb0a00000000010800450000200001000040118ecf0a000102e00000fb9c4003e8000cb0ed61616161"
    expect:
      frames:
        p2:
          - "01005e0000fb0a0000000102080045000020000100003f118fcf0a000102e00000fb9c4003e8000cb0ed61616161"
  - name: p2 joins ff02::fb
    send:
      from: p2
      hex: "3333000000fb0a000000000286dd6000000000183a01fe80000000000000080000fffe000002ff0200000000000000000000000000fb8300772e00000000ff0200000000000000000000000000fb"
    expect:
      frames: {}
  - name: p1 sends to it
    send:
      from: p1
      hex: "3333000000fb0a000000000186dd60000000000c1140fd010000000000000000000000000002ff0200000000000000000000000000fb9c4003e8000c9fe961616161"
    expect:
      frames: {}
  - name: p2 joins ff03::fb
    send:
      from: p2
      hex: "3333000000fb0a000000000286dd6000000000183a01fe80000000000000080000fffe000002ff0300000000000000000000000000fb8300772c00000000ff0300000000000000000000000000fb"
    expect:
      frames: {}
  - name: p1 sends to it
    send:
      from: p1
      hex: "3333000000fb0a000000000186dd60000000000c1140fd010000000000000000000000000002ff0300000000000000000000000000fb9c4003e8000c9fe861616161"
    expect:
      frames: {}
  - name: p2 joins ff04::fb
    send:
      from: p2
      hex: "3333000000fb0a000000000286dd6000000000183a01fe80000000000000080000fffe000002ff0400000000000000000000000000fb8300772a00000000ff0400000000000000000000000000fb"
    expect:
      frames: {}
  - name: p1 sends to it
    send:
      from: p1
      hex: "3333000000fb0a000000000186dd60000000000c1140fd010000000000000000000000000002ff0400000000000000000000000000fb9c4003e8000c9fe761616161"
    expect:
      frames:
        p2:
          - "3333000000fb0a000000010286dd60000000000c113ffd010000000000000000000000000002ff0400000000000000000000000000fb9c4003e8000c9fe761616161"
  - name: p2 joins ff0f::fb
    send:
      from: p2
      hex: "3333000000fb0a000000000286dd6000000000183a01fe80000000000000080000fffe000002ff0f00000000000000000000000000fb8300771400000000ff0f00000000000000000000000000fb"
    expect:
      frames: {}
  - name: p1 sends to it
    send:
      from: p1
      hex: "3333000000fb0a000000000186dd60000000000c1140fd010000000000000000000000000002ff0f00000000000000000000000000fb9c4003e8000c9fdc61616161"
    expect:
      frames: {}
