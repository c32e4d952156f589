name: A mirror copies one port's traffic to an analyzer
chassis:
  hv1:
    vsctl: |
      add-br br0 -- add-port br0 p1 -- add-port br0 p2 -- add-port br0 analyzer
      --id=@p get Port p1 -- --id=@a get Port analyzer \
        -- --id=@m create Mirror name=span select_src_port=@p output_port=@a snaplen=16 \
        -- set Bridge br0 mirrors=@m
steps:
  - send: { from: p1, hex: ffffffffffff 0a0000000001 88b5 cafef00d }
    expect:
      frames:
        p2: ffffffffffff 0a0000000001 88b5 cafef00d
        analyzer: ffffffffffff 0a0000000001 88b5 cafe
  - send: { from: analyzer, hex: ffffffffffff 0a0000000002 88b5 cafef00d }
    expect: { dropped: { code: mirror-port } }
  - vsctl: { hv1: get Mirror span statistics }
    expect: { output: tx_packets=1 }
