name: A port on two chassis sends by tunnel, though its switch is on a provider network
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
  hv3:
    ip: 192.168.0.3
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
vifs:
  a: hv2
  b: hv3
  c: hv2
  d: hv3
nbctl: |
  ls-add s
  lsp-add s ln -- lsp-set-type ln localnet -- lsp-set-addresses ln unknown -- lsp-set-options ln network_name=physnet
  lsp-add s a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1" -- lsp-set-options a requested-chassis=hv1,hv2
  lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  lsp-add s c -- lsp-set-addresses c "0a:00:00:00:00:03 10.0.0.3"
  lr-add gw -- set Logical_Router gw options:chassis=hv3
  lrp-add gw gw-s 0a:00:00:00:00:09 10.0.0.9/24
  lsp-add s s-gw -- lsp-set-type s-gw router -- lsp-set-addresses s-gw router -- lsp-set-options s-gw router-port=gw-s
  ls-add t
  lrp-add gw gw-t 0a:00:00:00:00:0a 10.0.1.9/24
  lsp-add t t-gw -- lsp-set-type t-gw router -- lsp-set-addresses t-gw router -- lsp-set-options t-gw router-port=gw-t
  lsp-add t d -- lsp-set-addresses d "0a:00:00:00:00:04 10.0.1.4"
  acl-add s to-lport 10 'outport == "ln" && udp.dst == 1000' drop
steps:
  - name: a to b, past the ACL of the localnet port
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c88e861616161"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c88e861616161"
  - name: c to b, which that ACL drops
    send:
      from: c
      hex: "0a00000000020a000000000308004500002000010000401166c80a0000030a0000029c4003e8000c88e661616161"
    expect:
      frames: {}
  - name: a through a gateway router
    send:
      from: a
      hex: "0a00000000090a000000000108004500002000010000401165c80a0000010a0001049c4003e8000c87e661616161"
    expect:
      frames:
        d:
          - "0a00000000040a000000000a080045000020000100003f1166c80a0000010a0001049c4003e8000c87e661616161"
  - name: a to an unknown MAC
    send:
      from: a
      hex: "0a000000004d0a0000000001080045000020000100004011667f0a0000010a00004d9c4007d0000c84b561616161"
    expect:
      frames:
        x:
          - "0a000000004d0a0000000001080045000020000100004011667f0a0000010a00004d9c4007d0000c84b561616161"
  - nbctl: |
      lsp-set-options a requested-chassis=hv2
  - name: a to b, once it is on one chassis
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4103e8000c88e761616161"
    expect:
      frames: {}
