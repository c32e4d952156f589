name: "A chassis forgets the groups of a switch that comes back after a recomputation"
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv2
nbctl: |
  ls-add s -- set Logical_Switch s other_config:mcast_snoop=true other_config:mcast_querier=false
  lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
steps:
  - name: a joins
    send:
      from: a
      hex: "01005e0101010a000000000108004500001c000100000102bfdc0a000001ef0101011600f9fcef010101"
    expect:
      frames: {}
  - name: b sends to the group
    send:
      from: b
      hex: "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
    expect:
      frames:
        a:
          - "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
  - plug:
      a: hv2
  - name: b sends once a has moved
    send:
      from: b
      hex: "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
    expect:
      frames:
        a:
          - "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
  - vsctl:
      hv1: set Open_vSwitch . external_ids:anything=1
  - name: b sends after a recomputation
    send:
      from: b
      hex: "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
    expect:
      frames:
        a:
          - "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
  - plug:
      a: hv1
  - name: b sends once a is back
    send:
      from: b
      hex: "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
    expect:
      frames: {}
  - name: a joins again
    send:
      from: a
      hex: "01005e0101010a000000000108004500001c000100000102bfdc0a000001ef0101011600f9fcef010101"
    expect:
      frames: {}
  - plug:
      a: hv2
  - plug:
      a: hv1
  - name: b sends after a has left and come back
    send:
      from: b
      hex: "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
    expect:
      frames:
        a:
          - "01005e0101010a000000000208004500002000010000401180c80a000002ef0101019c4003e8000ca2e661616161"
