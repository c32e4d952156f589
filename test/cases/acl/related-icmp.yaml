name: An ICMP error about a tracked connection is related; one about none is not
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
  acl-add sw0 to-lport 1 'outport == "a" && ip' drop
  acl-add sw0 from-lport 10 ip allow-related
steps:
  - name: "a: UDP to 10.0.0.12:9"
    send:
      from: a
      hex: "0a00000000020a000000000108004500001d00010000401166b90a00000b0a00000c0fa000090009641c78"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500001d00010000401166b90a00000b0a00000c0fa000090009641c78"
  - name: "b: port unreachable for source port 4000"
    send:
      from: b
      hex: "0a00000000010a000000000208004500003900010000400166ad0a00000c0a00000b0303112e000000004500001d00010000401166b90a00000b0a00000c0fa000090009641c78"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500003900010000400166ad0a00000c0a00000b0303112e000000004500001d00010000401166b90a00000b0a00000c0fa000090009641c78"
  - name: "b: port unreachable for source port 4001"
    send:
      from: b
      hex: "0a00000000010a000000000208004500003900010000400166ad0a00000c0a00000b0303112e000000004500001d00010000401166b90a00000b0a00000c0fa100090009641b78"
    expect:
      frames: {}
