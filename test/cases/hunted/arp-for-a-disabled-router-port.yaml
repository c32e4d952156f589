name: ARP for the NAT address of a disabled router port is flooded to other routers too
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
nbctl: |
  ls-add sw
  lr-add r
  lr-add other
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.9"
  lrp-add r r-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-r -- lsp-set-type sw-r router -- lsp-set-addresses sw-r router -- lsp-set-options sw-r router-port=r-sw
  lrp-add other other-sw 0a:00:00:00:00:04 10.0.0.2/24
  lsp-add sw sw-other -- lsp-set-type sw-other router -- lsp-set-addresses sw-other router -- lsp-set-options sw-other router-port=other-sw
  set Logical_Router r options:chassis=hv1
  set Logical_Router other options:chassis=hv1
  lr-nat-add r dnat 10.0.0.5 10.1.0.5
  lr-nat-add other snat 10.0.0.5 10.2.0.0/24
  lrp-set-enabled r-sw disabled
steps:
  - name: a asks for the address that both have
    send:
      from: a
      hex: ffffffffffff0a0000000001080600010800060400010a00000000010a0000090000000000000a000005
    expect:
      frames:
        a:
          - 0a00000000010a0000000004080600010800060400020a00000000040a0000050a00000000010a000009
