export const TWO_TIER = `name: Two tiers
chassis:
  hv1: {}
  hv2: {}
switches:
  web:
    ports:
      web1: { ip: 10.0.1.11/24, chassis: hv1 }
  db:
    ports:
      db1: { ip: 10.0.2.11/24, chassis: hv2 }
    acls:
      - { direction: to-lport, priority: 1000, match: ip4.src == 10.0.1.0/24 && tcp.dst == 5432, action: allow-related }
      - { direction: to-lport, priority: 1, match: ip, action: drop }
routers:
  r1:
    ports:
      r1-web: { switch: web, ip: 10.0.1.1/24 }
      r1-db: { switch: db, ip: 10.0.2.1/24 }
steps:
  - tcp: { from: web1, to: db1, port: 5432 }
    expect: reachable
  - ping: { from: web1, to: db1 }
    expect: { dropped: { stage: ls_out_acl } }
`;

export const FLOOD = `chassis: { hv1: {}, hv2: {} }
switches:
  sw:
    ports:
      a: { ip: 10.0.0.1/24, chassis: hv1 }
      b: { ip: 10.0.0.2/24, chassis: hv1 }
      c: { ip: 10.0.0.3/24, chassis: hv2 }
steps:
  - send: { from: a, packet: ip4.dst == 255.255.255.255 && udp.dst == 9 }
`;

/** Names with blessed's tags, HTML, escapes that would recolour or retitle a terminal, and wide characters. */
export const ODD_NAMES = String.raw`name: "{red-fg}t{/}\e]0;retitled\a"
chassis: { "hv<1>": {}, "主机二": {} }
switches:
  "{bold}\e[2J":
    ports:
      "a\e[35m b": { ip: 10.0.0.1/24, chassis: "hv<1>" }
      "猫🐈\r\n\u202e": { ip: 10.0.0.2/24, chassis: "主机二" }
    acls:
      - { name: "\e[5m</b>", direction: to-lport, priority: 1, match: udp, action: drop }
steps:
  - ping: { from: "a\e[35m b", to: 10.0.0.2 }
`;
