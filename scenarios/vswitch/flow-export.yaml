# Run it with --pcap DIR, and open DIR/collectors.pcap in Wireshark.
name: NetFlow, sFlow and IPFIX report a bridge's traffic
chassis:
  hv1:
    vsctl: |
      add-br br0 -- add-port br0 p1 -- add-port br0 p2
      set Bridge br0 netflow=@n -- --id=@n create NetFlow targets='"192.0.2.1:2055"'
      set Bridge br0 sflow=@s -- --id=@s create sFlow targets='"192.0.2.1:6343"' sampling=1 polling=10
      set Bridge br0 ipfix=@i -- --id=@i create IPFIX targets='"192.0.2.1:4739"' sampling=1
hosts:
  client: { ip: 10.0.0.1/24 }
  server: { ip: 10.0.0.2/24 }
links:
  client: [client, hv1/p1]
  server: [server, hv1/p2]
steps:
  - tcp: { from: client, to: server, port: 443 }
    expect: reachable
  - name: NetFlow sends a flow's record once it has been idle for ten seconds
    wait: 10s
