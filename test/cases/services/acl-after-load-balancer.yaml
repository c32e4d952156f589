name: from-lport ACLs see the VIP, and with apply-after-lb the backend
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
  lb-add web 30.0.0.1:80 10.0.1.11:8080
  ls-lb-add sw0 web
  acl-add sw0 from-lport 10 'inport == "a" && ip4.dst == 30.0.0.1' drop
  --apply-after-lb acl-add sw0 from-lport 10 'inport == "b" && tcp.dst == 8080' drop
steps:
  - name: "a: ARP for 10.0.0.1"
    send:
      from: a
      hex: "ffffffffffff0a0000000003080600010800060400010a00000000030a00000b0000000000000a000001"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080600010800060400020a00000000010a0000010a00000000030a00000b"
  - name: "a: TCP S to 30.0.0.1:80"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002800010000400652c40a00000b1e00000189100050000003e80000000050022000da8e0000"
    expect:
      frames: {}
  - name: "a: TCP S to 10.0.1.11:8080"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002800010000400665ba0a00000b0a00010b89111f90000003e80000000050022000ce430000"
    expect:
      frames:
        d:
          - "0a00000000040a0000000002080045000028000100003f0666ba0a00000b0a00010b89111f90000003e80000000050022000ce430000"
  - name: "d: SYN-ACK to 10.0.0.11"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002800010000400665ba0a00010b0a00000b1f90891100001388000003e950122000baaa0000"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000028000100003f0666ba0a00010b0a00000b1f90891100001388000003e950122000baaa0000"
  - name: "a: TCP data to 10.0.1.11:8080"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002c00010000400665b60a00000b0a00010b89111f90000003e90000138950182000dbce000070696e67"
    expect:
      frames:
        d:
          - "0a00000000040a000000000208004500002c000100003f0666b60a00000b0a00010b89111f90000003e90000138950182000dbce000070696e67"
  - name: "d: TCP data back to 10.0.0.11"
    send:
      from: d
      hex: "0a00000000020a000000000408004500002c00010000400665b60a00010b0a00000b1f90891100001389000003ed50182000dbc40000706f6e67"
    expect:
      frames:
        a:
          - "0a00000000030a000000000108004500002c000100003f0666b60a00010b0a00000b1f90891100001389000003ed50182000dbc40000706f6e67"
  - name: "b: ARP for 10.0.0.1"
    send:
      from: b
      hex: "ffffffffffff0a0000000005080600010800060400010a00000000050a00000c0000000000000a000001"
    expect:
      frames:
        b:
          - "0a00000000050a0000000001080600010800060400020a00000000010a0000010a00000000050a00000c"
  - name: "b: TCP S to 30.0.0.1:80"
    send:
      from: b
      hex: "0a00000000010a000000000508004500002800010000400652c30a00000c1e00000189120050000003e80000000050022000da8b0000"
    expect:
      frames: {}
