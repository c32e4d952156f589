# A localnet port joins a switch to a physical network on every chassis that maps it. An l2gateway port does so on one.
name: Flat and VLAN provider networks, and a layer 2 gateway
chassis:
  hv1: { bridge-mappings: { physnet: br-ex } }
  hv2: { bridge-mappings: { physnet: br-ex } }
  hv3: {}
hosts:
  printer: { network: physnet, ip: 192.0.2.9/24 }
  storage: { network: physnet, vlan: 20, ip: 10.0.20.9/24 }
  mainframe: { network: physnet, vlan: 30, ip: 10.0.30.9/24 }
switches:
  flat:
    ports:
      flat-uplink: { type: localnet, network: physnet }
      desk: { ip: 192.0.2.11/24, chassis: hv1 }
      stranded: { ip: 192.0.2.13/24, chassis: hv3 }
  tagged:
    ports:
      tagged-uplink: { type: localnet, network: physnet, vlan: 20 }
      backup: { ip: 10.0.20.11/24, chassis: hv2 }
  legacy:
    ports:
      legacy-gateway: { type: l2gateway, network: physnet, vlan: 30, chassis: hv2 }
      terminal: { ip: 10.0.30.11/24, chassis: hv3 }
steps:
  - ping: { from: desk, to: printer }
    expect: { via: hv1 }
  - tcp: { from: storage, to: backup, port: 873 }
    expect: { via: hv2 }
  - name: hv3 has no uplink, so it tunnels to the gateway
    tcp: { from: terminal, to: mainframe, port: 23 }
    expect: { via: [hv3, hv2] }
  - name: a localnet port is of no use on hv3
    ping: { from: stranded, to: printer }
    expect: { dropped: { chassis: hv3, code: no-bridge-mapping } }
  - name: the controller makes a patch port for each uplink
    vsctl: { hv2: list-ports br-ex }
    expect: { output: { contains: [patch-tagged-uplink-to-br-int, patch-legacy-gateway-to-br-int] } }
