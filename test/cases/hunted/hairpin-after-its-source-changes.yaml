name: A new hairpin_snat_ip ends the hairpins that there are, and another option does not
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
nbctl: |
  ls-add s
  lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  lb-add lb 30.0.0.1:443 10.0.0.1:80 udp
  set Load_Balancer lb options:hairpin_snat_ip=169.254.169.5
  ls-lb-add s lb
steps:
  - name: a is balanced to itself
    send:
      from: a
      hex: "0a00000000090a000000000108004500002000010000401152cb0a0000011e0000019c4001bb000c771661616161"
    expect:
      frames:
        a:
          - "0a00000000010a00000000090800450000200001000040111dc8a9fea9050a0000019c400050000c437e61616161"
  - name: a answers
    send:
      from: a
      hex: "0a00000000090a00000000010800450000200001000040111dc80a000001a9fea90500509c40000c437e61616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000908004500002000010000401152cb1e0000010a00000101bb9c40000c771661616161"
  - nbctl: |
      set Load_Balancer lb options:skip_snat=true
  - name: a answers after another change
    send:
      from: a
      hex: "0a00000000090a00000000010800450000200001000040111dc80a000001a9fea90500509c40000c437e61616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000908004500002000010000401152cb1e0000010a00000101bb9c40000c771661616161"
  - nbctl: |
      set Load_Balancer lb options:hairpin_snat_ip=169.254.169.6
  - name: a answers the former source
    send:
      from: a
      hex: "0a00000000090a00000000010800450000200001000040111dc80a000001a9fea90500509c40000c437e61616161"
    expect:
      frames: {}
