name: A hairpinned connection is forgotten once none of the backends stays
chassis:
  hv1:
    ip: 192.168.0.1
vifs:
  a: hv1
  b: hv1
nbctl: |
  ls-add sw
  lsp-add sw a -- lsp-set-addresses a "0a:00:00:00:00:01 10.0.0.1"
  lsp-add sw b -- lsp-set-addresses b "0a:00:00:00:00:02 10.0.0.2"
  lb-add lb 30.0.0.1:80 10.0.0.1:8080 udp -- ls-lb-add sw lb
steps:
  - name: a is balanced to itself
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401152cb0a0000011e0000019c400050000c788161616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401152cb1e0000010a0000019c401f90000c594161616161"
  - name: its reply is turned back
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401152cb0a0000011e0000011f909c40000c594161616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401152cb1e0000010a00000100509c40000c788161616161"
  - nbctl: |
      lb-add lb 30.0.0.1:81 10.0.0.2:8080 udp
  - name: still, with another VIP
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401152cb0a0000011e0000011f909c40000c594161616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401152cb1e0000010a00000100509c40000c788161616161"
  - nbctl: |
      --may-exist lb-add lb 30.0.0.1:80 10.0.0.2:8081 udp
  - name: still, while that VIP keeps its backend
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401152cb0a0000011e0000011f909c40000c594161616161"
    expect:
      frames:
        a:
          - "0a00000000010a000000000208004500002000010000401152cb1e0000010a00000100509c40000c788161616161"
  - nbctl: |
      --may-exist lb-add lb 30.0.0.1:80 10.0.0.2:8082 udp -- --may-exist lb-add lb 30.0.0.1:81 10.0.0.2:8083 udp
  - name: but not once every backend is replaced
    send:
      from: a
      hex: "0a00000000020a000000000108004500002000010000401152cb0a0000011e0000011f909c40000c594161616161"
    expect:
      frames:
        b:
          - "0a00000000020a000000000108004500002000010000401152cb0a0000011e0000011f909c40000c594161616161"
