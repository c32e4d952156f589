/** What real OVN cannot be recorded doing: whatever needs timers, fragments or STT. */
import { describe, expect, test } from "vitest";
import { readCapture } from "../../datapath/capture/reader.ts";
import { formatIp } from "../../datapath/packet/address.ts";
import { decodeFrame, encodeFrame, toHex } from "../../datapath/packet/codec.ts";
import { fragmentFrame } from "../../datapath/packet/fragment.ts";
import { ip } from "../support/frames.ts";
import { run, runSteps } from "../support/lab.ts";
import { hasTshark, tshark } from "../support/tools.ts";

const withSteps = (network: string, steps: string[]) =>
  `${network}\nsteps:\n${steps.map((step) => `  - ${step}\n`).join("")}`;
const captureOf = (name: string, network: string, steps: string[]) =>
  run(withSteps(network, steps), { capture: true }).captures!.get(`${name}.pcap`)!;
const framesIn = (capture: Uint8Array) =>
  readCapture(capture, () => {}).map(({ frame, time }) => ({ time, size: frame.length, ...decodeFrame(frame) }));

describe("a gateway", () => {
  const CLOUD = `
chassis:
  hv1: {}
  gw1: {bridge-mappings: {physnet: br-ex}}
  gw2: {bridge-mappings: {physnet: br-ex}}
hosts:
  outside: {network: physnet, ip: 192.0.2.9/24}
switches:
  lan: {ports: {vm: {ip: 10.0.0.11, chassis: hv1}}}
  public: {ports: {uplink: {type: localnet, network: physnet}}}
routers:
  r:
    ports:
      inner: {switch: lan, ip: 10.0.0.1/24}
      outer: {switch: public, ip: 192.0.2.1/24, gateway-chassis: [gw1, gw2], announce-nat: true}
    nat: [{type: dnat_and_snat, external-ip: 192.0.2.11, logical-ip: 10.0.0.11}]`;
  const inbound = "ping: {from: outside, to: 192.0.2.11}";
  const ways = (...steps: string[]) =>
    runSteps(CLOUD, steps).flatMap(({ verdict, via }) =>
      verdict ? (verdict === "reachable" ? via![0] : verdict) : [],
    );

  test("is watched by BFD packets inside the tunnels", () => {
    const inner = framesIn(captureOf("underlay", CLOUD, ["wait: 10s"])).map(({ payload }) => decodeFrame(payload));
    // Three chassis watch each other in both directions, about once a second.
    const up = inner.filter(({ bfd }) => bfd?.state === "up");
    expect(up.length).toBeGreaterThanOrEqual(6 * 9);
    expect(up.length).toBeLessThan(6 * 20);
  });

  test("is given up after three missed packets, and outside traffic follows the announcement", () => {
    expect(
      ways(inbound, "down: gw1", "wait: 1s", inbound, "wait: 4s", inbound, "up: gw1", "wait: 5s", inbound),
    ).toEqual(["gw1", "dropped", "gw2", "gw1"]);
  });

  test("fails over sooner with a shorter BFD interval", () => {
    const faster = "nbctl: set NB_Global . options:bfd-min-rx=100 options:bfd-min-tx=100";
    expect(ways(faster, "wait: 3s", "down: gw1", "wait: 1s", inbound)).toEqual(["gw2"]);
  });

  test("moves when its priorities change", () => {
    expect(ways("nbctl: lrp-set-gateway-chassis outer gw2 999", inbound)).toEqual(["gw2"]);
  });

  test("announces its NAT addresses with growing pauses, and then stops", () => {
    const announcements = framesIn(captureOf("outside", CLOUD, ["wait: 10m"])).filter(
      ({ arp }) => arp && formatIp(arp.spa) === "192.0.2.11" && formatIp(arp.tpa) === "192.0.2.11",
    );
    const pauses = announcements.slice(1).map(({ time }, index) => time - announcements[index].time);
    expect(pauses.length).toBeGreaterThanOrEqual(3);
    expect(pauses).toEqual(pauses.map((_, index) => pauses[0] * 2 ** index));
    expect(announcements.at(-1)!.time).toBeLessThan(60_000);
  });

  test("a VIF on a provider network is announced by ARP, or by RARP if it has no IPv4 address", () => {
    const ports = `nbctl: lsp-add public x -- lsp-set-addresses x "0a:00:00:00:00:01 192.0.2.21" -- lsp-add public y -- lsp-set-addresses y 0a:00:00:00:00:02`;
    const frames = framesIn(captureOf("outside", CLOUD, [ports, "plug: {x: gw2, y: gw2}", "wait: 2s"]));
    const opcodes = (mac: bigint) => new Set(frames.filter(({ eth }) => eth!.src === mac).map(({ arp }) => arp?.op));
    expect([opcodes(0x0a0000000001n), opcodes(0x0a0000000002n)]).toEqual([new Set([1]), new Set([3])]);
  });
});

describe("a load balancer", () => {
  const service = (settings: string) => `
chassis: {hv1: {}, hv2: {}}
load-balancers:
  web: {vips: {"172.30.0.1:80": ["10.0.0.21:80", "10.0.0.22:80"]}, ${settings}}
switches:
  lan:
    load-balancers: web
    ports:
      client: {ip: 10.0.0.11, chassis: hv1}
      one: {ip: 10.0.0.21, chassis: hv1}
      two: {ip: 10.0.0.22, chassis: hv2}
routers:
  r: {ports: {r-lan: {switch: lan, ip: 10.0.0.1/24}}}`;
  const connections = (protocol = "tcp") =>
    Array<string>(12).fill(`${protocol}: {from: client, to: 172.30.0.1, port: 80}`);
  const servers = (settings: string, before: string[] = [], protocol?: string) => {
    const results = runSteps(service(settings), [...before, ...connections(protocol)]).slice(before.length);
    return [
      ...new Set(results.map(({ verdict, server }) => (verdict === "reachable" ? server!.name : verdict!))),
    ].sort();
  };

  test("spreads connections, unless selection fields or affinity keep a client in one place", () => {
    expect(servers("")).toEqual(["one", "two"]);
    for (const settings of ["selection-fields: [ip_src]", "affinity: 1m"]) {
      expect(servers(settings), settings).toEqual([expect.stringMatching(/one|two/)]);
    }
  });

  test("forgets an affinity when it times out", () => {
    const steps = connections().flatMap((step) => [step, "wait: 61s"]);
    const names = runSteps(service("affinity: 1m"), steps).flatMap(({ server }) => server?.name ?? []);
    expect(new Set(names)).toEqual(new Set(["one", "two"]));
  });

  test("leaves out a backend while it fails its health check", () => {
    const checked = "health-check: {interval: 1s, timeout: 1s}";
    expect(servers(checked, ["wait: 10s", "unplug: two", "wait: 10s"])).toEqual(["one"]);
    expect(servers(checked, ["unplug: two", "wait: 10s", "plug: {two: hv1}", "wait: 10s"])).toEqual(["one", "two"]);
  });

  test("takes an ICMP error as the failure of a UDP backend", () => {
    const network = service("protocol: udp, health-check: {interval: 1s, timeout: 1s}").replace(
      "10.0.0.22, ",
      "$&listen: tcp/22, ",
    );
    const offline = "sbctl: --bare --columns=logical_port find Service_Monitor status=offline";
    expect(runSteps(network, ["wait: 10s", offline])[1].output?.trim()).toBe("two");
  });
});

describe("a large datagram", () => {
  const firewall = (encap: string) => `
chassis: {hv1: {encap: ${encap}}, hv2: {encap: ${encap}}}
switches:
  lan:
    ports:
      a: {ip: [10.0.0.1, "fd00::1"], mac: "0a:00:00:00:00:01", chassis: hv1}
      b: {ip: [10.0.0.2, "fd00::2"], mac: "0a:00:00:00:00:02", chassis: hv2}
    acls:
      - {direction: to-lport, priority: 2, match: udp.dst == 2049, action: allow-related}
      - {direction: to-lport, priority: 1, match: ip, action: drop}`;
  const datagram = (network: string, port: number) =>
    encodeFrame({
      eth: { src: 0x0a0000000001n, dst: 0x0a0000000002n },
      ip: { src: ip(`${network}1`), dst: ip(`${network}2`), id: 7 },
      udp: { src: 700, dst: port },
      payload: Uint8Array.from({ length: 3500 }, (_, index) => index % 251),
    });
  const send = (frame: Uint8Array) => `send: {from: a, hex: "${toHex(frame)}"}`;
  const ORDERS = ["012", "021", "102", "120", "201", "210"];

  test.each(["10.0.0.", "fd00::"].flatMap((network) => ORDERS.map((order) => [network, order])))(
    "from %s1 is judged whole, with its fragments in the order %s",
    (network, order) => {
      const [allowed, denied] = [2049, 2050].map((port) => {
        const fragments = fragmentFrame(datagram(network, port), 1500, 7);
        const steps = Array.from(order, (index) => send(fragments[Number(index)]));
        return { fragments, results: runSteps(firewall("geneve"), steps) };
      });
      expect(allowed.results.map(({ drop }) => drop?.code)).toEqual(["fragment-held", "fragment-held", undefined]);
      expect(allowed.results[2].frames!.get("b")!.map(toHex).sort()).toEqual(allowed.fragments.map(toHex).sort());
      expect(denied.results[2].drop).toMatchObject({ chassis: "hv2", code: "acl-drop" });
    },
  );

  test("crosses STT in segments that fit the underlay, and arrives whole", () => {
    const frame = datagram("10.0.0.", 2049);
    expect(
      runSteps(firewall("stt"), [send(frame)])[0]
        .frames!.get("b")!
        .map(toHex),
    ).toEqual([toHex(frame)]);
    const sizes = framesIn(captureOf("underlay", firewall("stt"), [send(frame)])).map(({ size }) => size);
    expect(sizes).toEqual([1514, 1514, expect.any(Number)]);
  });

  test.skipIf(!hasTshark)("is put together from its STT segments by tshark too", () => {
    const capture = captureOf("underlay", firewall("stt"), [send(datagram("10.0.0.", 2049))]);
    const fields = ["-T", "fields", "-e", "udp.length", "-e", "udp.checksum.status"];
    expect(tshark(capture, ["-Y", "udp.dstport == 2049", ...fields]).trim()).toBe("3508\t1");
  });
});

test("a router advertises itself unasked, at the configured interval", () => {
  const network = `
chassis: {hv1: {}}
switches:
  lan: {ports: {a: {ip: "fd00::11", chassis: hv1}}}
routers:
  r: {ports: {r-lan: {switch: lan, ip: "fd00::1/64", router-advertisements: {mode: slaac, interval: 10s}}}}`;
  const advertisements = framesIn(captureOf("a", network, ["wait: 100s"])).filter(({ icmp }) => icmp?.type === 134);
  const pauses = advertisements.slice(1).map(({ time }, index) => time - advertisements[index].time);
  expect(pauses.length).toBeGreaterThanOrEqual(9);
  expect(Math.min(...pauses)).toBeGreaterThanOrEqual(3000);
  expect(Math.max(...pauses)).toBeLessThanOrEqual(10_000);
});

test("a querier asks the ports of every chassis for their groups", () => {
  const network = `
chassis: {hv1: {}, hv2: {}}
switches:
  lan:
    igmp: {querier: {ip: 10.0.0.254, interval: 10s}}
    ports: {a: {ip: 10.0.0.1, chassis: hv1}, b: {ip: 10.0.0.2, chassis: hv2}}`;
  for (const port of ["a", "b"]) {
    const queries = framesIn(captureOf(port, network, ["wait: 35s"])).filter(({ igmp }) => igmp?.type === 0x11);
    expect(
      queries.map(({ time }) => time).filter((time) => time > 0),
      port,
    ).toEqual([10_000, 20_000, 30_000]);
  }
});
