name: RSTP fails over without waiting for a timer
chassis:
  sw1:
    vsctl: |
      add-br br0 -- set Bridge br0 rstp_enable=true other_config:rstp-priority=4096
      add-port br0 to2 -- add-port br0 to3 -- add-port br0 p1
  sw2:
    vsctl: |
      add-br br0 -- set Bridge br0 rstp_enable=true other_config:rstp-priority=8192
      add-port br0 to1 -- add-port br0 to3
  sw3:
    vsctl: |
      add-br br0 -- set Bridge br0 rstp_enable=true
      add-port br0 to1 -- add-port br0 to2 -- add-port br0 p1
hosts:
  a: { ip: 10.0.0.1/24 }
  b: { ip: 10.0.0.2/24 }
links:
  a: [a, sw1/p1]
  b: [b, sw3/p1]
  one-two: [sw1/to2, sw2/to1]
  two-three: [sw2/to3, sw3/to2]
  one-three: [sw1/to3, sw3/to1]
steps:
  - name: A host's port takes three seconds to find that no bridge is behind it
    ping: { from: a, to: b }
    expect: { dropped: { code: stp, chassis: sw1 } }
  - wait: 3s
  - appctl: { sw3: rstp/show }
    expect: { output: ["to1        Root       Forwarding", "to2        Alternate  Discarding"] }
  - ping: { from: a, to: b }
    expect: { via: [sw1, sw3] }

  - cut: one-three
  - ping: { from: a, to: b }
    expect: { via: [sw1, sw2, sw3] }
