name: Two routers that point at each other
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
nbctl: |
  ls-add sw0
  ls-add t
  lr-add r0
  lr-add r1
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r0 r0-t 0a:00:00:00:00:02 100.64.0.1/24
  lsp-add t t-r0 -- lsp-set-type t-r0 router -- lsp-set-addresses t-r0 router -- lsp-set-options t-r0 router-port=r0-t
  lrp-add r1 r1-t 0a:00:00:00:00:03 100.64.0.2/24
  lsp-add t t-r1 -- lsp-set-type t-r1 router -- lsp-set-addresses t-r1 router -- lsp-set-options t-r1 router-port=r1-t
  lr-route-add r0 0.0.0.0/0 100.64.0.2
  lr-route-add r1 0.0.0.0/0 100.64.0.1
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:04 10.0.0.11"
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000004080600010800060400010a00000000040a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000040a0000000001080600010800060400020a00000000010a0000010a00000000040a00000b"
  - name: "a: UDP to 8.8.8.8:9 ttl=1"
    send:
      from: a
      hex: "0a00000000010a00000000040800450000200001000001119fb20a00000b0808080886af0009000c803270696e67"
    expect:
      frames:
        a:
          - "0a00000000040a000000000108004500003c00004000fe0168b50a0000010a00000b0b000f3800000000450000200001000001119fb20a00000b0808080886af0009000c803270696e67"
  - name: "a: UDP to 8.8.8.8:9 ttl=2"
    send:
      from: a
      hex: "0a00000000010a00000000040800450000200001000002119eb20a00000b0808080886b00009000c803170696e67"
    expect:
      frames:
        a:
          - "0a00000000040a000000000108004500003c00004000fd010f74644000020a00000b0b000f3800000000450000200001000001119fb20a00000b0808080886b00009000c803170696e67"
  - name: "a: UDP to 8.8.8.8:9 ttl=3"
    send:
      from: a
      hex: "0a00000000010a00000000040800450000200001000003119db20a00000b0808080886b10009000c803070696e67"
    expect:
      frames: {}
  - name: "a: UDP to 8.8.8.8:9 ttl=4"
    send:
      from: a
      hex: "0a00000000010a00000000040800450000200001000004119cb20a00000b0808080886b20009000c802f70696e67"
    expect:
      frames:
        a:
          - "0a00000000040a000000000108004500003c00004000fd010f74644000020a00000b0b000f3800000000450000200001000001119fb20a00000b0808080886b20009000c802f70696e67"
