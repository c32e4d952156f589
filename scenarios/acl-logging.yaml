name: An ACL logs what it drops, no faster than its meter allows
chassis:
  hv1: {}
meters:
  quiet: { rate: 1, burst: 1 }
switches:
  lan:
    ports:
      scanner: { ip: 10.0.0.66/24, chassis: hv1 }
      server: { ip: 10.0.0.21/24, chassis: hv1 }
    acls:
      - direction: to-lport
        priority: 100
        match: tcp.dst == 23
        action: drop
        name: no-telnet
        log: { severity: warning, meter: quiet }
steps:
  - tcp: &telnet { from: scanner, to: server, port: 23 }
    expect: { dropped: {}, log: 'name="no-telnet", verdict=drop, severity=warning' }
  - name: within the same second, it is dropped in silence
    tcp: *telnet
    expect: { dropped: {}, log: { lacks: no-telnet } }
  - wait: 1s
  - tcp: *telnet
    expect: { dropped: {}, log: no-telnet }
