name: skip_snat, neighbor_responder and hairpin_snat_ip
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
  set Logical_Router r0 options:chassis=hv2 options:lb_force_snat_ip=router_ip
  lb-add one 30.0.0.1:53 10.0.1.11:53 udp -- lr-lb-add r0 one
  lb-add two 30.0.0.2:53 10.0.1.12:53 udp -- lr-lb-add r0 two -- set Load_Balancer two options:skip_snat=true options:neighbor_responder=all
  lb-add self 30.0.0.3:53 10.0.0.11:54 udp -- ls-lb-add sw0 self -- set Load_Balancer self options:hairpin_snat_ip=169.254.0.5
steps:
  - name: "a: UDP to 30.0.0.1:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401152c10a00000b1e0000010fa00035000ce92470696e67"
    expect:
      frames:
        b:
          - "0a000000000b0a0000000002080045000020000100003f1165c10a0001010a00010b0fa00035000cfb2470696e67"
  - name: "a: UDP to 30.0.0.2:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401152c00a00000b1e0000020fa00035000ce92370696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a0000000002080045000020000100003f1166b60a00000b0a00010c0fa00035000cfc1970696e67"
  - name: "c: reply"
    send:
      from: c
      hex: "0a00000000020a000000000c08004500002000010000401165b60a00010c0a00000b00350fa0000cfc1970696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100003f1153c01e0000020a00000b00350fa0000ce92370696e67"
  - name: "a: ARP for a VIP"
    send:
      from: a
      hex: "ffffffffffff0a000000000a080600010800060400010a000000000a0a00000b0000000000001e000001"
    expect:
      frames: {}
  - name: "a: ARP for a VIP"
    send:
      from: a
      hex: "ffffffffffff0a000000000a080600010800060400010a000000000a0a00000b0000000000001e000002"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080600010800060400020a00000000011e0000020a000000000a0a00000b"
  - name: "a: UDP to 30.0.0.3:53"
    send:
      from: a
      hex: "0a00000000010a000000000a08004500002000010000401152bf0a00000b1e0000030fa00035000ce92270696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a0000000001080045000020000100004011c6bea9fe00050a00000b0fa00036000c5d2170696e67"
  - name: "a: reply"
    send:
      from: a
      hex: "0a00000000010a000000000a080045000020000100004011c6be0a00000ba9fe000500360fa0000c5d2170696e67"
    expect:
      frames:
        a:
          - "0a000000000a0a000000000108004500002000010000401152bf1e0000030a00000b00350fa0000ce92270696e67"
