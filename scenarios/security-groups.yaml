name: Security groups, with a rule that rejects
chassis:
  hv1: {}
  hv2: {}
switches:
  tenant:
    ports:
      app1: { ip: 10.0.0.11/24, chassis: hv1 }
      app2: { ip: 10.0.0.12/24, chassis: hv2 }
      cache: { ip: 10.0.0.21/24, chassis: hv2, listen: tcp/6379 }
      laptop: { ip: 10.0.0.99/24, chassis: hv1 }
port-groups:
  apps:
    ports: [app1, app2]
  caches:
    ports: [cache]
    acls:
      - {
          direction: to-lport,
          priority: 1002,
          match: outport == @caches && ip4.src == $apps_ip4 && tcp,
          action: allow-related,
        }
      - { direction: to-lport, priority: 1001, match: outport == @caches && tcp, action: reject, name: apps-only }
      - { direction: to-lport, priority: 1000, match: outport == @caches && ip, action: drop }
steps:
  - tcp: { from: app1, to: cache, port: 6379 }
    expect: reachable
  - name: the ACL resets a stranger's connection
    tcp: { from: laptop, to: cache, port: 6379 }
    expect: { rejected: { stage: ls_out_acl } }
  - name: the ACL lets this through, and the guest itself refuses it
    tcp: { from: app2, to: cache, port: 22 }
    expect: { rejected: { stage: guest, code: port-closed } }
  - name: the cache may still call out, and hears the reply
    udp: { from: cache, to: laptop, port: 514 }
    expect: reachable
  - nbctl: pg-set-ports apps app1 app2 laptop
  - tcp: { from: laptop, to: cache, port: 6379 }
    expect: reachable
