name: A controller's packet is lost if it meets conntrack after a patch port
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
vifs:
  a: hv1
  b: hv1
  c: hv1
nbctl: |
  ls-add s -- ls-add t -- ls-add u
  lsp-add s ls -- lsp-set-type ls localnet -- lsp-set-addresses ls unknown -- lsp-set-options ls network_name=physnet
  lsp-add t lt -- lsp-set-type lt localnet -- lsp-set-addresses lt unknown -- lsp-set-options lt network_name=physnet
  lsp-add t a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add s b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  lsp-add u c -- lsp-set-addresses c "0a:00:00:00:00:03 10.0.1.3"
  lr-add r -- lrp-add r r-t 0a:00:00:00:00:09 10.0.0.9/24 -- lrp-add r r-u 0a:00:00:00:00:0a 10.0.1.9/24
  lsp-add t t-r -- lsp-set-type t-r router -- lsp-set-addresses t-r router -- lsp-set-options t-r router-port=r-t
  lsp-add u u-r -- lsp-set-type u-r router -- lsp-set-addresses u-r router -- lsp-set-options u-r router-port=r-u
  static-mac-binding-add r-t 10.0.0.2 0a:00:00:00:00:02
  acl-add s to-lport 10 'outport == "b" && udp' reject
steps:
  - name: b rejects a
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4003e8000c88e861616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500003c00004000ff0167be0a0000020a0000010303111d000000004500002000010000401166ca0a0000010a0000029c4003e8000c88e861616161"
  - name: b rejects c, behind a router
    send:
      from: c
      hex: "0a000000000a0a000000000308004500002000010000401165c80a0001030a0000029c4003e8000c87e661616161"
    expect:
      frames:
        c:
          - "0a00000000030a000000000a08004500003c00004000fe0167bc0a0000020a0001030303121f0000000045000020000100003f1166c80a0001030a0000029c4003e8000c87e661616161"
  - nbctl: |
      acl-add u from-lport 1 'udp.dst == 9' allow-related
  - name: b rejects c, whose switch tracks connections
    send:
      from: c
      hex: "0a000000000a0a000000000308004500002000010000401165c80a0001030a0000029c4203e8000c87e461616161"
    expect:
      frames:
        c:
          - "0a00000000030a000000000a08004500003c00004000fe0167bc0a0000020a0001030303121f0000000045000020000100003f1166c80a0001030a0000029c4203e8000c87e461616161"
  - nbctl: |
      acl-add t from-lport 1 'udp.dst == 9' allow-related
  - name: b rejects a, whose switch tracks connections
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4103e8000c88e761616161"
    expect:
      frames: {}
  - nbctl: |
      acl-add s from-lport 1 'udp.dst == 9' allow-related
  - name: b rejects a, and both switches track connections
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a0000029c4303e8000c88e561616161"
    expect:
      frames: {}
