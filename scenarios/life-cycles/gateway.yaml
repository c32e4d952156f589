# ovn-architecture(7), "Logical Routers and Logical Patch Ports": one router, tied to a chassis in both ways.
name: The life cycle of a gateway
chassis:
  hv1: {}
  gw1: { bridge-mappings: { physnet: br-ex } }
hosts:
  internet: { network: physnet, ip: 203.0.113.9/24, gateway: 203.0.113.1 }
switches:
  tenant:
    ports:
      vm: { ip: 10.0.0.11/24, chassis: hv1 }
  public:
    ports:
      uplink: { type: localnet, network: physnet }
routers:
  r1:
    ports:
      inside: { switch: tenant, ip: 10.0.0.1/24 }
      outside: { switch: public, ip: 203.0.113.1/24 }
steps:
  - name: a distributed router's ports are patches, which are on every chassis
    sbctl: get Port_Binding outside type chassis
    expect: { output: { equals: "patch\n[]" } }
  - name: so the packet tries to leave from hv1, which has no uplink
    ping: &out { from: vm, to: internet }
    expect: { dropped: { chassis: hv1, code: no-bridge-mapping } }

  - name: the router becomes a gateway router
    nbctl: set Logical_Router r1 options:chassis=gw1
  - name: its ports and their peers are bound to gw1
    sbctl: --bare --columns=logical_port find Port_Binding type=l3gateway up=true
    expect: { output: { contains: [inside, outside, tenant-r1, public-r1] } }
  - name: hv1 tunnels to the router as it would to a VIF
    ofctl: { hv1: dump-flows br-int table=32 }
    expect: { output: "output:" }
  - ping: *out
    expect: { via: [hv1, gw1] }

  - name: the router is distributed again, with a gateway port
    nbctl: remove Logical_Router r1 options chassis -- lrp-set-gateway-chassis outside gw1
  - name: the port is a patch once more
    sbctl: get Port_Binding outside type
    expect: { output: { equals: patch } }
  - name: and a chassisredirect port stands for it on gw1
    sbctl: get Port_Binding cr-outside type options:distributed-port up
    expect: { output: { equals: "chassisredirect\noutside\ntrue" } }
  - name: the ingress pipeline sends outside traffic to that port
    sbctl: lflow-list r1
    expect: { output: outport = "cr-outside"; }
  - ping: *out
    expect: { via: [hv1, gw1] }
  - name: the next hop's MAC was learned on the way
    sbctl: --bare --columns=logical_port,ip list MAC_Binding
    expect: { output: "outside\n203.0.113.9" }

  - name: gw1 shuts down
    stop: gw1
  - name: its row and its claim go with it
    sbctl: show
    expect: { output: { lacks: [gw1, cr-outside] } }
  - ping: *out
    expect: { dropped: { chassis: hv1, code: port-not-bound } }
