name: With localnet_learn_fdb, a frame for an outside host is not flooded
chassis:
  hv1:
    ip: 192.168.0.1
    bridge-mappings:
      physnet: br-physnet
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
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
  lsp-add sw1 ln-sw1 -- lsp-set-type ln-sw1 localnet -- lsp-set-addresses ln-sw1 unknown -- lsp-set-options ln-sw1 network_name=physnet
  lsp-set-addresses b "0a:00:00:00:00:0b 10.0.1.11" unknown
  set Logical_Switch_Port ln-sw1 options:localnet_learn_fdb=true
steps:
  - name: "c: to an unlearned MAC"
    send:
      from: c
      hex: "0a00000000e00a000000000c080045000020000100004011645e0a00010c0a0001630fa00035000cfac170696e67"
    expect:
      frames:
        b:
          - "0a00000000e00a000000000c080045000020000100004011645e0a00010c0a0001630fa00035000cfac170696e67"
        x:
          - "0a00000000e00a000000000c080045000020000100004011645e0a00010c0a0001630fa00035000cfac170696e67"
  - name: "x: UDP"
    send:
      from: x
      hex: "0a000000000c0a00000000e0080045000020000100004011645e0a0001630a00010c0fa00035000cfac170696e67"
    expect:
      frames:
        c:
          - "0a000000000c0a00000000e0080045000020000100004011645e0a0001630a00010c0fa00035000cfac170696e67"
  - name: "c: to the learned MAC"
    send:
      from: c
      hex: "0a00000000e00a000000000c080045000020000100004011645e0a00010c0a0001630fa00035000cfac170696e67"
    expect:
      frames:
        x:
          - "0a00000000e00a000000000c080045000020000100004011645e0a00010c0a0001630fa00035000cfac170696e67"
