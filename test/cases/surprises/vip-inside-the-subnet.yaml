name: Nothing answers ARP for a switch VIP inside the clients' subnet
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  d: hv2
  b: hv1
nbctl: |
  ls-add sw0
  ls-add sw1
  lr-add r0
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24 fd00::1/64
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r0 r0-sw1 0a:00:00:00:00:02 10.0.1.1/24 fd01::1/64
  lsp-add sw1 sw1-r0 -- lsp-set-type sw1-r0 router -- lsp-set-addresses sw1-r0 router -- lsp-set-options sw1-r0 router-port=r0-sw1
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:03 10.0.0.11 fd00::11"
  lsp-add sw1 d -- lsp-set-addresses d "0a:00:00:00:00:04 10.0.1.11 fd01::11"
  lsp-add sw0 b -- lsp-set-addresses b "0a:00:00:00:00:05 10.0.0.12 fd00::12"
  lb-add web 10.0.0.200:80 10.0.0.12:80
  ls-lb-add sw0 web
steps:
  - name: "a: ARP for 10.0.0.200"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a0000c8"
    expect:
      frames:
        b:
          - "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a0000c8"
