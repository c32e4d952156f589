name: install_ls_lb_from_router does nothing on a switch with no VIP of its own
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv1
  c: hv2
nbctl: |
  ls-add sw0
  ls-add sw1
  lr-add r0
  lrp-add r0 r0-sw0 0a:00:00:00:00:01 10.0.0.1/24 fd00::1/64
  lsp-add sw0 sw0-r0 -- lsp-set-type sw0-r0 router -- lsp-set-addresses sw0-r0 router -- lsp-set-options sw0-r0 router-port=r0-sw0
  lrp-add r0 r0-sw1 0a:00:00:00:00:02 10.0.1.1/24 fd01::1/64
  lsp-add sw1 sw1-r0 -- lsp-set-type sw1-r0 router -- lsp-set-addresses sw1-r0 router -- lsp-set-options sw1-r0 router-port=r0-sw1
  lsp-add sw0 a -- lsp-set-addresses a "0a:00:00:00:00:0a 10.0.0.11 fd00::11"
  lsp-add sw1 b -- lsp-set-addresses b "0a:00:00:00:00:0b 10.0.1.11 fd01::11"
  lsp-add sw1 c -- lsp-set-addresses c "0a:00:00:00:00:0c 10.0.1.12 fd01::12"
  lsp-add sw0 d -- lsp-set-addresses d "0a:00:00:00:00:0d 10.0.0.12"
  set Logical_Router r0 options:chassis=hv1
  lb-add web 30.0.0.1:80 10.0.0.12:80
  lr-lb-add r0 web
  set NB_Global . options:install_ls_lb_from_router=true
steps:
  - plug:
      d: hv1
  - name: "a: SYN"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002800010000400652c40a00000b1e0000010fa00050000003e8000000005002200053ff0000"
    expect:
      frames:
        d:
          - "0a000000000d0a0000000001080045000028000100003f0667b90a00000b0a00000c0fa00050000003e8000000005002200067f40000"
  - name: "d: SYN-ACK"
    send:
      from: d
      hex: "0a000000000a0a000000000d08004500002800010000400666b90a00000c0a00000b00500fa000001388000003e950122000545b0000"
    expect:
      frames:
        a:
          - "0a000000000a0a000000000d08004500002800010000400666b90a00000c0a00000b00500fa000001388000003e950122000545b0000"
