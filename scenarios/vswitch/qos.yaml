name: A queue marks SSH, and an egress policer drops what exceeds its burst
chassis:
  hv1:
    vsctl: |
      add-br br0 -- add-port br0 p1
      add-port br0 p2 qos=@qos \
        -- --id=@qos create QoS type=linux-htb other_config:max-rate=1000000 queues:1=@ssh \
        -- --id=@ssh create Queue dscp=46 other_config:min-rate=500000
    ofctl: add-flow br0 priority=10,tcp,tp_dst=22,actions=set_queue:1,NORMAL
hosts:
  client: { ip: 10.0.0.1/24 }
  server: { ip: 10.0.0.2/24 }
links:
  client: [client, hv1/p1]
  server: [server, hv1/p2]
steps:
  - tcp: { from: client, to: server, port: 22 }
    expect: reachable
  - appctl: { hv1: dpctl/dump-flows }
    expect: { output: "set(ipv4(tos=184/0xfc)),enqueue(p2,1)" }

  - vsctl:
      hv1: set Port p2 qos=@qos -- --id=@qos create QoS type=egress-policer other_config:cir=1000 other_config:cbs=1500
  - ping: { from: client, to: server, size: 1000 }
    expect: reachable
  - ping: { from: client, to: server, size: 1000 }
    expect: { dropped: { code: qos } }
  - wait: 1s
  - ping: { from: client, to: server, size: 1000 }
    expect: reachable
