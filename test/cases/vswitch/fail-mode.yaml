name: secure drops without flows; standalone switches
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
steps:
  - name: "p1: broadcast"
    send:
      from: p1
      hex: "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames: {}
  - vsctl:
      hv1: |
        set-fail-mode br0 standalone
  - name: "p1: broadcast"
    send:
      from: p1
      hex: "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
        p3:
          - "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
        p4:
          - "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
  - vsctl:
      hv1: |
        del-port p3
  - name: "p1: broadcast"
    send:
      from: p1
      hex: "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
    expect:
      frames:
        p2:
          - "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
        p4:
          - "ffffffffffff0a000000000188b57061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d7061796c6f61642d"
