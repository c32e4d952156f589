name: An RSTP edge port forwards at once
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      set Port p1 other_config:rstp-port-admin-edge=true -- set Port p2 other_config:rstp-enable=false -- set Port p3 other_config:rstp-port-admin-edge=true
      set Bridge br0 rstp_enable=true
steps:
  - send:
      from: p1
      hex: "ffffffffffff0a000000000108004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
  - send:
      from: p2
      hex: "0a00000000010a000000000208004500002000010000401166ca0a0000010a00000200010002000c000064646464"
    expect:
      frames: {}
