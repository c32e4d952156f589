name: dnat_force_snat_ip brings replies back through the same gateway
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
    bridge-mappings:
      physnet: br-physnet
hosts:
  x:
    network: physnet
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
  ls-add join
  lr-add gw -- set Logical_Router gw options:chassis=hv2
  lrp-add r0 r0-join 0a:00:00:00:00:06 100.64.0.1/24 fd64::1/64
  lsp-add join join-r0 -- lsp-set-type join-r0 router -- lsp-set-addresses join-r0 router -- lsp-set-options join-r0 router-port=r0-join
  lrp-add gw gw-join 0a:00:00:00:00:07 100.64.0.2/24 fd64::2/64
  lsp-add join join-gw -- lsp-set-type join-gw router -- lsp-set-addresses join-gw router -- lsp-set-options join-gw router-port=gw-join
  ls-add ext
  lsp-add ext ln-ext -- lsp-set-type ln-ext localnet -- lsp-set-addresses ln-ext unknown -- lsp-set-options ln-ext network_name=physnet
  lrp-add gw gw-ext 0a:00:00:00:00:08 172.16.0.1/24 fd72::1/64
  lsp-add ext ext-gw -- lsp-set-type ext-gw router -- lsp-set-addresses ext-gw router -- lsp-set-options ext-gw router-port=gw-ext
  lr-route-add r0 0.0.0.0/0 100.64.0.2
  lr-route-add gw 10.0.0.0/16 100.64.0.1
  lr-route-add r0 ::/0 fd64::2
  lr-route-add gw fd00::/15 fd64::1
  lr-nat-add gw dnat 172.16.0.10 10.0.0.11
  set Logical_Router gw options:dnat_force_snat_ip=100.64.0.2
steps:
  - name: "x: ARP for 172.16.0.10"
    send:
      from: x
      hex: "ffffffffffff0a0000000009080600010800060400010a0000000009ac100064000000000000ac10000a"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080600010800060400020a0000000008ac10000a0a0000000009ac100064"
  - name: "x: TCP S to 172.16.0.10:22"
    send:
      from: x
      hex: "0a00000000080a00000000090800450000280001000040062241ac100064ac10000ab2fb0016000003e80000000050022000805a0000"
    expect:
      frames:
        a:
          - "0a00000000030a0000000001080045000028000100003e060e83644000020a00000bb2fb0016000003e800000000500220006a9c0000"
  - name: "a: SYN-ACK to 100.64.0.2"
    send:
      from: a
      hex: "0a00000000010a00000000030800450000280001000040060c830a00000b644000020016b2fb00001388000003e95012200057030000"
    expect:
      frames:
        x:
          - "0a00000000090a0000000008080045000028000100003e062441ac10000aac1000640016b2fb00001388000003e9501220006cc10000"
  - name: "x: TCP data to 172.16.0.10:22"
    send:
      from: x
      hex: "0a00000000080a000000000908004500002c000100004006223dac100064ac10000ab2fb0016000003e900001389501820008de5000070696e67"
    expect:
      frames:
        a:
          - "0a00000000030a000000000108004500002c000100003e060e7f644000020a00000bb2fb0016000003e900001389501820007827000070696e67"
  - name: "a: TCP data back to 100.64.0.2"
    send:
      from: a
      hex: "0a00000000010a000000000308004500002c0001000040060c7f0a00000b644000020016b2fb00001389000003ed50182000781d0000706f6e67"
    expect:
      frames:
        x:
          - "0a00000000090a000000000808004500002c000100003e06243dac10000aac1000640016b2fb00001389000003ed501820008ddb0000706f6e67"
