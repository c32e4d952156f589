vifs:
  meta: hv1
  a: hv1
name: Port security is not enforced on a localport
chassis:
  hv1:
    ip: 192.168.0.1
    encap: geneve
nbctl: |
  ls-add sw0
  lsp-add sw0 meta -- lsp-set-addresses meta "0a:00:00:00:00:0b 10.0.1.2" -- lsp-set-type meta localport
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:09 10.0.1.1"
  lsp-set-port-security meta "0a:00:00:00:00:77 10.0.1.77"
steps:
  - name: "meta: ARP for a"
    send:
      from: meta
      hex: ffffffffffff0a000000000b080600010800060400010a000000000b0a0001020000000000000a000101
    expect:
      frames:
        meta:
          - 0a000000000b0a0000000009080600010800060400020a00000000090a0001010a000000000b0a000102
