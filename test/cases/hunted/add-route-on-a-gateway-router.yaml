name: A gateway router does not offer its add_route addresses
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
  c: hv1
nbctl: |
  ls-add sw
  ls-add far
  ls-add link
  ls-add ext
  lr-add r
  lr-add nat
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.2"
  lsp-add sw c -- lsp-set-addresses c "0a:00:00:00:00:09 10.0.0.3"
  lsp-add far b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.1.2"
  lrp-add r r-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-r -- lsp-set-type sw-r router -- lsp-set-addresses sw-r router -- lsp-set-options sw-r router-port=r-sw
  lrp-add r r-link 0a:00:00:00:00:04 100.64.0.1/24
  lsp-add link link-r -- lsp-set-type link-r router -- lsp-set-addresses link-r router -- lsp-set-options link-r router-port=r-link
  lrp-add nat nat-link 0a:00:00:00:00:05 100.64.0.2/24
  lsp-add link link-nat -- lsp-set-type link-nat router -- lsp-set-addresses link-nat router -- lsp-set-options link-nat router-port=nat-link
  lrp-add nat nat-far 0a:00:00:00:00:06 10.0.1.1/24
  lsp-add far far-nat -- lsp-set-type far-nat router -- lsp-set-addresses far-nat router -- lsp-set-options far-nat router-port=nat-far
  lrp-add nat nat-ext 0a:00:00:00:00:07 172.16.0.1/24
  lsp-add ext ext-nat -- lsp-set-type ext-nat router -- lsp-set-addresses ext-nat router -- lsp-set-options ext-nat router-port=nat-ext
  set Logical_Router nat options:chassis=hv1
  --add-route lr-nat-add nat dnat_and_snat 172.16.0.7 10.0.1.2
  lr-route-add r 0.0.0.0/0 10.0.0.3
steps:
  - name: a to the NAT address follows the default route
    send:
      from: a
      hex: 0a00000000030a0000000001080045000020000100004011c4b30a000002ac1000079c4003e8000c000061616161
    expect:
      frames:
        c:
          - 0a00000000090a0000000003080045000020000100003f11c5b30a000002ac1000079c4003e8000c000061616161
