name: Affinity keeps a client with its backend after the list changes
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
  lb-add web 30.0.0.1:80 10.0.1.11:8080 tcp -- set Load_Balancer web options:affinity_timeout=600
  ls-lb-add sw0 web
steps:
  - name: "a: SYN"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002800010000400652c40a00000b1e0000010fa00050000003e8000000005002200053ff0000"
    expect:
      frames: {}
  - name: "b: SYN-ACK"
    send:
      from: b
      hex: "0a00000000020a000000000b08004500002800010000400665ba0a00010b0a00000b1f900fa000001388000003e950122000341c0000"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000028000100003f0653c41e0000010a00000b00500fa000001388000003e95012200040660000"
  - nbctl: |
      --may-exist lb-add web 30.0.0.1:80 10.0.1.11:8080,10.0.1.12:8080 tcp
  - name: "a: SYN"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002800010000400652c40a00000b1e0000010fa10050000003e8000000005002200053fe0000"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000028000100003f0666ba0a00000b0a00010b0fa11f90000003e8000000005002200047b40000"
  - name: "a: SYN"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002800010000400652c40a00000b1e0000010fa20050000003e8000000005002200053fd0000"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000028000100003f0666ba0a00000b0a00010b0fa21f90000003e8000000005002200047b30000"
  - name: "a: SYN"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002800010000400652c40a00000b1e0000010fa30050000003e8000000005002200053fc0000"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000028000100003f0666ba0a00000b0a00010b0fa31f90000003e8000000005002200047b20000"
  - name: "a: SYN"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002800010000400652c40a00000b1e0000010fa40050000003e8000000005002200053fb0000"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000028000100003f0666ba0a00000b0a00010b0fa41f90000003e8000000005002200047b10000"
