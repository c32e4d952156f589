name: Health checks steer around a dead backend, and affinity keeps a client with its own
chassis:
  hv1: {}
  hv2: {}
load-balancers:
  web:
    vips: { "172.30.0.1:80": ["10.0.0.21:80", "10.0.0.22:80"] }
    health-check: { interval: 2s, timeout: 1s, success-count: 1, failure-count: 2 }
  sticky:
    vips: { "172.30.0.2:22": "10.0.0.21:22" }
    affinity: 1m
switches:
  lan:
    load-balancers: [web, sticky]
    ports:
      client: { ip: 10.0.0.11/24, chassis: hv1 }
      healthy: { ip: 10.0.0.21/24, chassis: hv2 }
      crashed: { ip: 10.0.0.22/24, chassis: hv2, listen: tcp/22 }
routers:
  r1:
    ports:
      r1-lan: { switch: lan, ip: 10.0.0.1/24 }
steps:
  - wait: 10s
  - sbctl: --bare --columns=logical_port find Service_Monitor status=offline
    expect: { output: { equals: crashed } }
  - tcp: { from: client, to: 172.30.0.1, port: 80 }
    expect: { backend: healthy }
  - tcp: { from: client, to: 172.30.0.1, port: 80 }
    expect: { backend: healthy }
  - tcp: { from: client, to: 172.30.0.2, port: 22 }
    expect: { backend: healthy }
  - nbctl: --may-exist lb-add sticky 172.30.0.2:22 10.0.0.21:22,10.0.0.22:22
  - name: a second backend does not take the client away
    tcp: { from: client, to: 172.30.0.2, port: 22 }
    expect: { backend: healthy }
  - unplug: healthy
  - wait: 10s
  - name: now no backend is left
    tcp: { from: client, to: 172.30.0.1, port: 80 }
    expect: { dropped: { code: no-backend } }
