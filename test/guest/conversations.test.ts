import { expect, test } from "vitest";
import { fromHex, decodeFrame } from "../../datapath/packet/codec.ts";
import { formatIp } from "../../datapath/packet/address.ts";
import { TcpFlag } from "../../datapath/packet/protocols.ts";
import type { StepResult } from "../../sim/lab/result.ts";
import { runSteps } from "../support/lab.ts";

/** Two hosts on one wire, so that nothing but the guests' own stacks is at work. */
const WIRE = `
hosts:
  a: {network: lan, ip: [10.0.0.1/24, fd00::1/64], gateway: 10.0.0.254}
  b: {network: lan, ip: [10.0.0.2/24, fd00::2/64], listen: [tcp/80, udp/53]}
  tagged1: {network: lan, ip: 10.0.0.3/24, vlan: 7}
  tagged2: {network: lan, ip: 10.0.0.4/24, vlan: 7}
`;

const converse = (...steps: string[]) => runSteps(WIRE, steps, { keepTraces: true });
const framesOf = ({ trace }: StepResult) => trace!.packets.map(({ hex }) => decodeFrame(fromHex(hex)));
const rolesOf = ({ trace }: StepResult) => trace!.packets.map(({ from, role }) => `${from} ${role}`);

test.each(["ipv4", "ipv6"])("over %s, open ports answer and closed ones refuse", (family) => {
  const steps = ["ping: {", "tcp: {port: 80,", "udp: {port: 53,", "tcp: {port: 53,", "udp: {port: 80,"];
  const results = converse(...steps.map((step) => `${step} from: a, to: b, family: ${family}}`));
  expect(results.map(({ verdict }) => verdict)).toEqual([
    "reachable",
    "reachable",
    "reachable",
    "rejected",
    "rejected",
  ]);
  expect(results[3].drop).toMatchObject({ stage: "guest", reason: "b does not listen on TCP port 53" });
  expect(results[1].server).toEqual({ name: "b", peer: family === "ipv4" ? "10.0.0.1" : "fd00::1" });
  expect(results.flatMap(framesOf).flatMap(({ problems }) => problems)).toEqual([]);
});

test("a neighbor is asked for once, and again when its entry has aged", () => {
  const ping = "ping: {from: a, to: b}";
  const [first, second, , third] = converse(ping, ping, "wait: 61s", ping);
  expect(rolesOf(first)).toEqual(["a neighbor", "b neighbor", "a request", "b reply"]);
  expect(rolesOf(second)).toEqual(["a request", "b reply"]);
  expect(rolesOf(third)).toEqual(rolesOf(first));
});

test("an address off the link goes to the gateway, and with no gateway is asked for directly", () => {
  const results = converse("ping: {from: a, to: 192.0.2.1}", "ping: {from: b, to: 192.0.2.1}");
  expect(results.map((result) => formatIp(framesOf(result)[0].arp!.tpa))).toEqual(["10.0.0.254", "192.0.2.1"]);
  expect(results[0].drop?.reason).toBe("nobody answers the ARP request of a for 10.0.0.254");
});

test("TCP opens, echoes every byte and closes, and each side acknowledges exactly what it was sent", () => {
  const segments = framesOf(converse("tcp: {from: a, to: b, port: 80, size: 2000}")[0]).filter(({ tcp }) => tcp);
  const { syn, ack, psh, fin } = TcpFlag;
  expect(segments.map(({ tcp, payload }) => [tcp!.flags, payload.length])).toEqual([
    [syn, 0],
    [syn | ack, 0],
    [ack, 0],
    ...[1460, 1460, 540, 540].map((size) => [psh | ack, size]),
    [fin | ack, 0],
    [fin | ack, 0],
    [ack, 0],
  ]);
  const next = new Map<number, number>();
  for (const { tcp, payload } of segments) {
    const { src, dst, seq, flags } = tcp!;
    if (!(flags & syn)) expect(seq).toBe(next.get(src));
    if (flags & ack) expect(tcp!.ack).toBe(next.get(dst));
    next.set(src, (seq! + payload.length + (flags & (syn | fin) ? 1 : 0)) >>> 0);
  }
});

test.each(["ipv4", "ipv6"])("a large %s datagram travels in fragments both ways", (family) => {
  const [result] = converse(`udp: {from: a, to: b, port: 53, size: 4000, family: ${family}}`);
  expect(result.verdict).toBe("reachable");
  expect(framesOf(result).filter(({ ip }) => ip?.fragment)).toHaveLength(6);
  expect(Math.max(...result.trace!.packets.map(({ hex }) => hex.length / 2))).toBeLessThanOrEqual(1514);
});

test("a host hears only its own VLAN", () => {
  const [same, other] = converse("ping: {from: tagged1, to: tagged2}", "ping: {from: a, to: tagged2}");
  expect([same.verdict, other.verdict]).toEqual(["reachable", "dropped"]);
  expect(framesOf(same).map(({ eth }) => eth!.vlans![0].id)).toEqual([7, 7, 7, 7]);
});

test("guests stay silent during a send step", () => {
  const [{ frames }] = converse("send: {from: a, packet: arp.op == 1 && arp.tpa == 10.0.0.2}");
  expect([...frames!.keys()]).toEqual(["b", "tagged1", "tagged2"]);
});
