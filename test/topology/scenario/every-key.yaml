# Uses each key of the logical network once. The test beside it gives the ovn-nbctl commands that mean the same.
chassis: { hv1: {}, hv2: {} }
vteps: { tor: { ports: { p0: { vlans: { 100: web } } } } }
options: { default_acl_drop: true }
address-sets: { office: [192.0.2.0/24, 198.51.100.1] }
meters: { logs: { rate: 10, burst: 5, fair: true } }
ha-groups: { edge: [hv2, hv1] }
load-balancers:
  www:
    vips: { "172.30.0.1:80": ["10.0.1.11:8080"], "[fd30::1]:80": "[fd00::11]:8080" }
    selection-fields: [ip_src]
    affinity: 1m
    reject: true
    hairpin-snat-ip: 169.254.0.1
    skip-snat: true
    health-check: { interval: 2s, timeout: 1s, success-count: 2, failure-count: 3, source-ip: "fd00::9" }
load-balancer-groups: { all: [www] }
switches:
  web:
    subnet: 10.0.1.0/24
    exclude-ips: [10.0.1.2..10.0.1.20, 10.0.1.254]
    ipv6-prefix: fd00::/64
    igmp:
      flood-unregistered: true
      idle-timeout: 5m
      querier: { ip: 10.0.1.250, interval: 30s }
    dhcpv4: { cidr: 10.0.1.0/24, dns-servers: [1.1.1.1, 9.9.9.9], domain: example.org, mtu: 1400, lease-time: 1h }
    dhcpv6: { cidr: "fd00::/64", stateless: true, dns-servers: "fd00::53" }
    dns: { WWW.example.org: [10.0.1.11, "fd00::11"] }
    load-balancers: www
    ports:
      vm: { ip: [10.0.1.11, "fd00::11"], chassis: hv1, port-security: true, policing: { rate: 1000, burst: 100 } }
      pod: { ip: 10.0.1.12, parent: vm, vlan: 7, dhcp: false }
      roamer: { ip: dynamic, unknown: true, enabled: false }
      metadata: { type: localport, ip: 10.0.1.2, dhcp: false }
      metal: { type: external, ip: 10.0.1.13, ha-group: edge }
      vip: { type: virtual, ip: 10.0.1.14, parents: [vm, pod] }
      rack: { type: vtep, vtep: tor }
      bridge: { type: l2gateway, network: lan, chassis: hv2 }
    acls:
      - direction: from-lport
        priority: 10
        match: ip4.dst == $office
        action: allow-related
        name: office
        log: { severity: info, meter: logs }
        after-load-balancer: true
        label: 7
    qos:
      - { direction: from-lport, priority: 5, match: udp, dscp: 46, rate: 100, burst: 10 }
  outside:
    ports:
      uplink: { type: localnet, network: physnet, vlan: 40 }
port-groups:
  servers:
    ports: vm
    acls: [{ direction: to-lport, priority: 1, match: outport == @servers, action: drop, log: true }]
routers:
  r1:
    load-balancer-groups: all
    multicast-relay: true
    ports:
      r1-web:
        switch: web
        ip: [10.0.1.1/24, "fd00::1/64"]
        route-table: blue
        router-advertisements: { mode: slaac, mtu: 1400, interval: 10s, dns-server: "fd00::53" }
      r1-out:
        switch: outside
        switch-port: { name: door }
        ip: 172.16.0.1/24
        gateway-chassis: [hv1, hv2]
        gateway-mtu: 1400
        announce-nat: true
        neighbors: { 172.16.0.254: "0a:00:00:00:00:fe" }
      r1-r2: { ip: 100.64.0.1/30, peer: r2-r1 }
    routes:
      - { prefix: 0.0.0.0/0, nexthop: [172.16.0.253, 172.16.0.254], output-port: r1-out }
      - { prefix: 10.9.0.0/16, nexthop: discard, policy: src-ip, route-table: blue }
    policies:
      - { priority: 9, match: inport == "r1-web" && tcp, action: reroute, nexthop: 100.64.0.2 }
    nat:
      - {
          type: snat,
          external-ip: 172.16.0.1,
          logical-ip: 10.0.1.0/24,
          external-ports: 1000-2000,
          exempted-external-ips: office,
        }
      - {
          type: dnat_and_snat,
          external-ip: 172.16.0.9,
          logical-ip: 10.0.1.11,
          logical-port: vm,
          stateless: true,
          gateway-port: r1-out,
        }
  r2:
    chassis: hv2
    force-snat: { dnat: 100.64.0.2, load-balancer: router_ip }
    ports:
      r2-r1: { ip: 100.64.0.2/30 }
