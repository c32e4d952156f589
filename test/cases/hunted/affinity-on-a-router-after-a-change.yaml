name: A router's affinity is forgotten when its only backend is replaced
chassis:
  hv1:
    ip: 192.168.0.1
  hv2:
    ip: 192.168.0.2
vifs:
  a: hv1
  b: hv2
nbctl: |
  ls-add sw
  ls-add far
  lr-add r -- set Logical_Router r options:chassis=hv2
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.2"
  lsp-add far b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.1.2"
  lrp-add r r-sw 0a:00:00:00:00:03 10.0.0.1/24
  lsp-add sw sw-r -- lsp-set-type sw-r router -- lsp-set-addresses sw-r router -- lsp-set-options sw-r router-port=r-sw
  lrp-add r r-far 0a:00:00:00:00:04 10.0.1.1/24
  lsp-add far far-r -- lsp-set-type far-r router -- lsp-set-addresses far-r router -- lsp-set-options far-r router-port=r-far
  lb-add lb 30.0.0.1:80 10.0.1.2:80 tcp -- set Load_Balancer lb options:affinity_timeout=600 -- lr-lb-add r lb
steps:
  - name: a new client
    send:
      from: a
      hex: "0a00000000030a000000000108004500002800010000400652cd0a0000021e0000019c520050000000010000000050022000cb3c0000"
    expect:
      frames: {}
  - name: and again
    send:
      from: a
      hex: "0a00000000030a000000000108004500002800010000400652cd0a0000021e0000019c530050000000010000000050022000cb3b0000"
    expect:
      frames:
        b:
          - "0a00000000020a0000000004080045000028000100003f0666cc0a0000020a0001029c530050000000010000000050022000de3a0000"
  - nbctl: --may-exist lb-add lb 30.0.0.1:80 10.0.1.2:81 tcp
  - name: after a new backend
    send:
      from: a
      hex: "0a00000000030a000000000108004500002800010000400652cd0a0000021e0000019c540050000000010000000050022000cb3a0000"
    expect:
      frames: {}
  - name: and again
    send:
      from: a
      hex: "0a00000000030a000000000108004500002800010000400652cd0a0000021e0000019c550050000000010000000050022000cb390000"
    expect:
      frames:
        b:
          - "0a00000000020a0000000004080045000028000100003f0666cc0a0000020a0001029c550051000000010000000050022000de370000"
  - nbctl: lr-lb-del r lb
  - nbctl: lr-lb-add r lb
  - name: taken off and put back
    send:
      from: a
      hex: "0a00000000030a000000000108004500002800010000400652cd0a0000021e0000019c560050000000010000000050022000cb380000"
    expect:
      frames: {}
  - name: and again
    send:
      from: a
      hex: "0a00000000030a000000000108004500002800010000400652cd0a0000021e0000019c570050000000010000000050022000cb370000"
    expect:
      frames:
        b:
          - "0a00000000020a0000000004080045000028000100003f0666cc0a0000020a0001029c570051000000010000000050022000de350000"
