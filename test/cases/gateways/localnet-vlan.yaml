name: Two VLANs of one provider network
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
  b: hv2
nbctl: |
  ls-add v10
  lsp-add v10 ln-v10 "" 10 -- lsp-set-type ln-v10 localnet -- lsp-set-addresses ln-v10 unknown -- lsp-set-options ln-v10 network_name=physnet
  ls-add v20
  lsp-add v20 ln-v20 "" 20 -- lsp-set-type ln-v20 localnet -- lsp-set-addresses ln-v20 unknown -- lsp-set-options ln-v20 network_name=physnet
  lsp-add v10 a -- lsp-set-addresses a "0a:00:00:00:00:01 172.16.0.11"
  lsp-add v20 b -- lsp-set-addresses b "0a:00:00:00:00:02 172.16.0.12"
steps:
  - name: "a: ARP for 172.16.0.100"
    send:
      from: a
      hex: "ffffffffffff0a0000000001080600010800060400010a0000000001ac10000b000000000000ac100064"
    expect:
      frames:
        x:
          - "ffffffffffff0a00000000018100000a080600010800060400010a0000000001ac10000b000000000000ac100064"
  - name: "x: ARP reply to 172.16.0.11"
    send:
      from: x
      hex: "0a00000000010a00000000038100000a080600010800060400020a0000000003ac1000640a0000000001ac10000b"
    expect:
      frames:
        a:
          - "0a00000000010a0000000003080600010800060400020a0000000003ac1000640a0000000001ac10000b"
  - name: "a: echo to 172.16.0.100"
    send:
      from: a
      hex: "0a00000000030a00000000010800450000240001000040012249ac10000bac10006408002d41bead00010001020304050607"
    expect:
      frames:
        x:
          - "0a00000000030a00000000018100000a0800450000240001000040012249ac10000bac10006408002d41bead00010001020304050607"
  - name: "x: echo reply to 172.16.0.11"
    send:
      from: x
      hex: "0a00000000010a00000000038100000a0800450000240001000040012249ac100064ac10000b00003541bead00010001020304050607"
    expect:
      frames:
        a:
          - "0a00000000010a00000000030800450000240001000040012249ac100064ac10000b00003541bead00010001020304050607"
  - name: "x: ARP for 172.16.0.12"
    send:
      from: x
      hex: "ffffffffffff0a00000000038100000a080600010800060400010a0000000003ac100064000000000000ac10000c"
    expect:
      frames:
        a:
          - "ffffffffffff0a0000000003080600010800060400010a0000000003ac100064000000000000ac10000c"
  - name: "b: broadcast"
    send:
      from: b
      hex: "ffffffffffff0a000000000288b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames:
        x:
          - "ffffffffffff0a00000000028100001488b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
  - name: "x: broadcast on VLAN 10"
    send:
      from: x
      hex: "ffffffffffff0a00000000038100000a00007061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames:
        a:
          - "ffffffffffff0a000000000300007061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
