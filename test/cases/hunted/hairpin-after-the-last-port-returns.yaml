name: A chassis keeps a switch's hairpins while its last port is away, until its settings change
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
nbctl: |
  ls-add s
  lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lb-add lb 30.0.0.1:443 10.0.0.1:80 udp
  ls-lb-add s lb
steps:
  - name: a is balanced to itself
    send:
      from: a
      hex: "0a00000000090a000000000108004500002000010000401152cb0a0000011e0000019c4001bb000c771661616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000908004500002000010000401152cb1e0000010a0000019c400050000c788161616161"
  - unplug: a
  - plug:
      a: hv1
  - name: a answers
    send:
      from: a
      hex: "0a00000000090a000000000108004500002000010000401152cb0a0000011e00000100509c40000c788161616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000908004500002000010000401166cb0a0000010a00000100509c40000c8c8161616161"
  - unplug: a
  - vsctl:
      hv1: set Open_vSwitch . external_ids:anything=1
  - plug:
      a: hv1
  - name: a answers after a recomputation
    send:
      from: a
      hex: "0a00000000090a000000000108004500002000010000401152cb0a0000011e00000100509c40000c788161616161"
    expect:
      frames: {}
