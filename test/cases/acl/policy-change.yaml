name: Removing an ACL cuts the connections that it allowed
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv2
  c: hv1
nbctl: |
  ls-add sw0
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.11 fd00::11"
  lsp-add sw0 b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.12 fd00::12"
  lsp-add sw0 c -- lsp-set-addresses c "0a:00:00:00:00:03 10.0.0.13 fd00::13"
  acl-add sw0 to-lport 1 ip drop
  acl-add sw0 to-lport 1000 'udp.dst == 53' allow-related
steps:
  - name: "a: UDP to 10.0.0.12:53"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166b60a00000b0a00000c0fa00035000cfd1970696e67"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002000010000401166b60a00000b0a00000c0fa00035000cfd1970696e67"
  - name: "b: UDP reply to 10.0.0.11"
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166b60a00000c0a00000b00350fa0000cfd13706f6e67"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401166b60a00000c0a00000b00350fa0000cfd13706f6e67"
  - nbctl: |
      acl-del sw0 to-lport 1000 'udp.dst == 53'
      acl-add sw0 to-lport 1000 'udp.dst == 54' allow-related
  - name: "a: UDP to 10.0.0.12:53"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166b60a00000b0a00000c0fa00035000cfd1970696e67"
    expect:
      frames: {}
  - name: "b: UDP to 10.0.0.11:4000"
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166b60a00000c0a00000b00350fa0000cfb236c617465"
    expect:
      frames: {}
  - nbctl: |
      acl-add sw0 to-lport 1000 'udp.dst == 53' allow-related
  - name: "a: UDP to 10.0.0.12:53"
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401166b60a00000b0a00000c0fa00035000cfd1970696e67"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002000010000401166b60a00000b0a00000c0fa00035000cfd1970696e67"
  - name: "b: UDP reply to 10.0.0.11"
    send:
      from: b
      hex: "0a00000000010a000000000208004500002000010000401166b60a00000c0a00000b00350fa0000cfd13706f6e67"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401166b60a00000c0a00000b00350fa0000cfd13706f6e67"
