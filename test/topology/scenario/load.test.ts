import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { formatMac } from "../../../datapath/packet/address.ts";
import { loadScenario } from "../../../topology/scenario/load.ts";
import { MAX_FILE_BYTES } from "../../../topology/scenario/text-file.ts";
import { parse, refusal } from "./support.ts";

const HEAD = "chassis: {hv1: {}}\nswitches:\n  s:\n    ports:\n      a: {ip: 10.0.0.1/24, chassis: hv1}\n";
const acl = (match: string) =>
  `${HEAD}    acls:\n    - direction: to-lport\n      priority: 1\n      action: drop\n      match: ${match}\n`;
const step = (text: string) => `${HEAD}steps:\n- ${text}\n`;

describe("what is filled in", () => {
  test("underlay addresses avoid those that are given", () => {
    const { chassis, vteps } = parse("chassis: {a: {}, b: {ip: 192.168.0.1}, c: {encap: stt}}\nvteps: {t: {}}\n");
    expect([...chassis, ...vteps].map(({ ip }) => ip)).toEqual([
      "192.168.0.2",
      "192.168.0.1",
      "192.168.0.3",
      "192.168.0.4",
    ]);
    expect(chassis.map(({ encaps }) => encaps)).toEqual([["geneve"], ["geneve"], ["stt"]]);
  });

  test("an IPv6 underlay stays IPv6", () => {
    expect(parse("chassis: {a: {ip: 'fd00::1'}, b: {}}\n").chassis[1].ip).toBe("fd00:192:168::1");
  });

  test("MAC addresses follow IPv4 addresses, and never collide", () => {
    const { hosts } = parse(`hosts:
      a: {network: n, ip: 10.0.0.1}
      b: {network: m, ip: 10.0.0.1}
      c: {network: n, ip: 10.0.0.2}
      d: {network: n, mac: 02:00:0a:00:00:02}\n`);
    const macs = hosts.map(({ mac }) => formatMac(mac));
    expect(macs).toEqual([
      "02:00:0a:00:00:01",
      expect.stringMatching(/^02:01/),
      expect.stringMatching(/^02:01/),
      "02:00:0a:00:00:02",
    ]);
    expect(new Set(macs).size).toBe(4);
  });

  test("guests keep their prefix, gateway and services", () => {
    const { guests, vifs } = parse(
      `${HEAD}      b: {ip: [10.0.0.2, fd00::2/64], gateway: 10.0.0.9, listen: [tcp/80]}\nvifs: {b: hv1}\n`,
    );
    expect(guests.get("b")).toEqual({
      prefixes: [{ version: 6, value: (0xfd00n << 112n) | 2n, length: 64 }],
      gateways: [{ version: 4, value: 0x0a000009n }],
      listen: [{ protocol: "tcp", port: 80 }],
    });
    expect(vifs.map(({ port, chassis }) => [port.text, chassis.text, port.source?.line])).toEqual([
      ["a", "hv1", 5],
      ["b", "hv1", 7],
    ]);
  });

  test.each([
    ["chassis: {hv1: {vsctl: add-br br0}}", false, false],
    ["sbctl: show", false, true],
    ["logical-flows: {d: {}}\naddress-sets: {s: []}", false, true],
    ["nbctl: ls-add a", true, true],
    ["steps: [{nbctl: ls-add a}]", true, true],
    ["switches: {s: {}}\nsbctl: show", true, true],
  ])("%j runs northd: %s, and OVN: %s", (text, usesNorthd, usesOvn) => {
    expect(parse(text)).toMatchObject({ usesNorthd, usesOvn });
  });
});

describe("steps", () => {
  test.each([
    [
      "tcp: {from: a, to: b, port: 80, source-port: 5, family: ipv6}",
      { kind: "tcp", to: { text: "b" }, port: 80, sourcePort: 5, ipVersion: 6 },
    ],
    ["dhcp: {from: a}", { kind: "dhcp", ipVersion: 4 }],
    ["send: {from: a, hex: 00001e10}", { frame: Uint8Array.of(0, 0, 0x1e, 0x10) }],
    ["replay: {from: a, pcap: x/../y.pcap}", { pcap: { text: "y.pcap" }, repeat: 1, timed: false }],
    ["ofctl: {hv1: dump-flows br0}", { kind: "ofctl", blocks: [{ text: "dump-flows br0", target: { text: "hv1" } }] }],
    ["unplug: a", { ports: [{ text: "a" }] }],
    ["stop: hv1", { kind: "stop", chassis: { text: "hv1" } }],
    ["wait: 1.5m", { milliseconds: 90_000 }],
  ])("%s", (text, expected) => {
    expect(parse(step(text)).steps[0]).toMatchObject({ ...expected, source: { line: 7, column: 3 } });
  });

  test.each([
    ["ping: {from: a, to: b}", "rejected", { verdict: "rejected" }],
    [
      "ping: {from: a, to: b}",
      "{dropped: {stage: x}, via: hv1}",
      { verdict: "dropped", drop: { stage: "x" }, via: ["hv1"] },
    ],
    ["ping: {from: a, to: b}", "{via: [hv1]}", { verdict: "reachable" }],
    ["ping: {from: a, to: b}", "{seen-as: 'FD00:0::1'}", { verdict: "reachable", seenAs: "fd00::1" }],
    ["send: {from: a, hex: '00'}", "{frames: {}}", { frames: new Map() }],
    ["send: {from: a, hex: '00'}", "{frames: {b: [0A.. 00]}}", { frames: new Map([["b", ["0a..00"]]]) }],
    ["nbctl: show", "{output: s}", { output: { contains: ["s"], lacks: [] } }],
    ["nbctl: show", "{output: {equals: ''}}", { output: { equals: "" } }],
  ])("%s expects %s", (action, expectation, expected) => {
    expect(parse(step(`${action}\n  expect: ${expectation}`)).steps[0].expect).toMatchObject(expected);
  });

  test("a block of commands starts at its first character", () => {
    expect(parse("nbctl: |\n    ls-add a\n    ls-add b\n").nbctl).toMatchObject({
      text: "ls-add a\nls-add b\n",
      source: { line: 2, column: 5 },
    });
  });
});

describe("errors", () => {
  test.each([
    ["", "1:1: the scenario is empty"],
    ["swithces: {}", '1:1: unknown key "swithces" in a scenario | Did you mean "switches"?'],
    ["__proto__: {}", '1:1: unknown key "__proto__"'],
    ["northbound: nb.db", "1:13: cannot read nb.db: there is no such file or folder"],
    ["chassis: [hv1]", "1:10: expected a map, but found a list"],
    ["chassis: {a: {ip:10.0.0.1}}", "Put a space after the colon."],
    [
      "chassis: {a: {encap: genve}}",
      '1:22: expected one of geneve, stt, vxlan, but found "genve" | Did you mean "geneve"?',
    ],
    ["chassis: {a: {ip: 1.1.1.1}, b: {ip: 1.1.1.1}}", '1:29: "a" already has the address 1.1.1.1'],
    ["hosts: {h: {}}", 'a host needs either "network", or "vtep" and "port"'],
    [
      "vteps: {t: {ports: {p1: {}}}}\nhosts: {h: {vtep: t, port: p2}}",
      '2:28: there is no VTEP port named "p2" | Did you mean "p1"?',
    ],
    [
      "logical-flows: {d: {}}\nswitches: {s: {}}",
      '2:12: northbound configuration cannot be mixed with "logical-flows"',
    ],
    ["logical-flows: {d: {ingress: [{actions: next; otput;}]}}", "1:47: "],
    ["routers: {r: {ports: {p: {ip: 10.0.0.1}}}}", "1:31: expected an IP address with a prefix length"],
    ["routers: {r: {ports: {p: {ip: 10.0.0.1/8, peer: p}}}}", '1:49: "p" cannot be the peer of "p"'],
    ["routers: {r: {nat: [{type: dnat, external-ip: 1.1.1.1, logical-ip: 10.0.0.0/8}]}}", "only snat takes a network"],
    [
      "load-balancers: {l: {vips: {'1.1.1.1:80': [2.2.2.2]}}}",
      "1:44: a VIP and its backends must all have a port, or none",
    ],
    [`${HEAD}      b: {ip: 10.0.0.256}`, "6:15: expected an IP address such as"],
    [`${HEAD}      b: {ip: 10.0.0.2/33}`, "A prefix length is at most 32"],
    [`${HEAD}      b: {mac: 0a:00:00:00:01}`, "6:16: expected a MAC address"],
    [`${HEAD}      b: {chassis: hv2}`, '6:20: there is no chassis named "hv2" | Did you mean "hv1"?'],
    [`${HEAD}      b: {type: localnet}`, '6:10: missing key "network" in a port of type localnet'],
    [`${HEAD}      b: {network: n}`, '6:11: unknown key "network" in a port of type vif'],
    [`${HEAD}      a: {}`, '6:7: the key "a" appears twice | The first is on line 5.'],
    [`${HEAD}  t: {ports: {a: {}}}`, '6:15: there is already a port named "a" | It is on line 5.'],
    [`${HEAD}vifs: {a: hv1}`, '6:8: "a" is already on "hv1"'],
    [step("pnig: {}"), '7:3: unknown key "pnig" in a step | Did you mean "ping"?'],
    [step("wait: 1s\n  down: hv1"), '8:3: this step already does "wait"'],
    [step("wait: 30"), "Give a unit: 30s."],
    [step("tcp: {from: a, to: b}"), '7:8: missing key "port"'],
    [step("send: {from: a}"), 'a send step needs either "hex" or "packet"'],
    [step("send: {from: a, hex: abc}"), "7:24: expected a frame as pairs of hex digits"],
    [step("ping: {from: a, to: b}\n  expect:"), "expected one of reachable, dropped, rejected, but found nothing"],
    [step("ping: {from: a, to: b}\n  expect: {}"), "8:11: this expects nothing"],
    [
      step("ping: {from: a, to: b}\n  expect: {frames: {}}"),
      '8:12: unknown key "frames" in the expectation of a conversation',
    ],
    [step("ping: {from: a, to: b}\n  expect: {dropped: true, backend: b}"), "these details contradict each other"],
  ])("%#: %j", (text, message) => {
    expect(refusal(() => parse(text))).toContain(message);
  });

  test.each([
    ["ip4 && tcp.dts == 80", "10:21"],
    ['"inport == \\"a\\" && tcp.dts == 80"', "10:34"],
    [">-\n        ip4 &&\n        udp && tcp.dts == 80", "12:16"],
    ["ip4 &&\n        tcp.dts == 80", "11:9"],
  ])("a bad match %j is at %s", (match, place) => {
    expect(refusal(() => parse(acl(match)))).toMatch(
      new RegExp(`^lab.yaml:${place}: .*tcp.dts.*Did you mean "tcp.dst"`),
    );
  });

  test("a name in a match must be declared, or appear in a command", () => {
    expect(refusal(() => parse(acl('outport == "aa"')))).toContain('10:25: there is no port named "aa"');
    expect(refusal(() => parse(acl("ip4.src == $web_ip4")))).toContain('there is no address set named "web_ip4"');
    expect(parse(`${acl("ip4.src == $web_ip4")}port-groups: {web: {}}`).usesNorthd).toBe(true);
    expect(parse(`${acl("outport == @web")}nbctl: pg-add web`).usesNorthd).toBe(true);
  });
});

describe("files", () => {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  const file = join(folder, "lab.yaml");
  const text = "name: Café\nnbctl: |\n  ls-add a\n";
  const load = (bytes: Uint8Array | string) => {
    writeFileSync(file, bytes);
    return loadScenario(file);
  };
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["unmarked UTF-16", Buffer.from(text, "utf16le")],
  ])("%s makes no difference", (_, bytes) => {
    expect(load(bytes)).toEqual(load(text));
  });

  test("a legacy code page is refused where it shows", () => {
    expect(refusal(() => load(Buffer.from(text, "latin1")))).toContain(":1:10: this is not UTF-8 or UTF-16 text");
  });

  test("a file that is missing or too large is refused", () => {
    expect(refusal(() => loadScenario(join(folder, "none.yaml")))).toContain("there is no such file");
    load(text);
    truncateSync(file, MAX_FILE_BYTES + 1);
    expect(refusal(() => loadScenario(file))).toContain("is larger than 64 MiB");
  });
});
