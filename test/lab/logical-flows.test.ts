/** Hand-written flows in the spellings of the older southbound manuals, judged by the frames that they deliver. */
import { describe, expect, test } from "vitest";
import { formatIp } from "../../datapath/packet/address.ts";
import { decodeFrame, encodeFrame, toHex } from "../../datapath/packet/codec.ts";
import { TcpFlag } from "../../datapath/packet/protocols.ts";
import { ip, ipFrame } from "../support/frames.ts";
import { run, runSteps } from "../support/lab.ts";

type Flow = [table: number, match: string, actions: string];

const flowLines = (flows: Flow[]) =>
  flows.map(([table, match, actions], index) => JSON.stringify({ table, priority: 100 - index, match, actions }));

/** Earlier flows have higher priorities. */
const lab = (ingress: Flow[], type = "switch") => `
chassis: {hv1: {}, hv2: {}}
logical-flows:
  dp:
    type: ${type}
    ports:
      a: {ip: [10.0.0.1/24, fd00::1/64], mac: "00:00:00:00:00:01", chassis: hv1}
      b: {ip: [10.0.0.2/24, fd00::2/64], mac: "00:00:00:00:00:02", chassis: hv1}
      c: {ip: 10.0.0.3/24, mac: "00:00:00:00:00:03", chassis: hv2}
    ingress: [${flowLines(ingress).join(", ")}]
    egress: [{actions: output;}]`;

const TO_B = 'outport = "b"; output;';
const BACK = 'outport = inport; inport = ""; output;';
const UDP = "ip4.dst == 10.0.0.2 && udp.src == 4000 && udp.dst == 53";
const REPLY = "ip4.dst == 10.0.0.1 && udp.src == 53 && udp.dst == 4000";

const send = (from: string, packet: string | Uint8Array) =>
  `send: ${JSON.stringify(typeof packet === "string" ? { from, packet } : { from, hex: toHex(packet) })}`;

/** What arrives in the last step. */
function arrivals(network: string, ...steps: string[]) {
  const { frames } = runSteps(network, steps).at(-1)!;
  return [...frames!].flatMap(([to, list]) => list.map((frame) => ({ to, ...decodeFrame(frame) })));
}

const after = (actions: string, packet: string | Uint8Array = UDP) =>
  arrivals(lab([[0, "1", actions]]), send("a", packet));

describe("every field and predicate", () => {
  const fragment = (offset: number) =>
    ipFrame(
      "10.0.0.1",
      "10.0.0.2",
      { payload: new Uint8Array(16) },
      { protocol: 17, fragment: { offset, more: true } },
    );
  const ARP =
    "arp.op == 2 && arp.spa == 1.1.1.1 && arp.tpa == 2.2.2.2 && arp.sha == 00:00:00:00:00:05 && arp.tha == 00:00:00:00:00:06";
  const solicitation = "icmp6.type == 135 && ip.ttl == 255 && nd.target == fd00::2 && nd.sll == 00:00:00:00:00:01";
  const advertisement = "icmp6.type == 136 && ip.ttl == 255 && nd.tll == 00:00:00:00:00:01";

  test.each<[string, (string | Uint8Array)?]>([
    ["eth.src == 00:00:00:00:00:09 && eth.dst == 00:00:00:00:00:08 && eth.type == 0x88b5"],
    ["eth.bcast && eth.mcast", "eth.dst == ff:ff:ff:ff:ff:ff && eth.type == 0x88b5"],
    ["vlan.present && vlan.vid == 7 && vlan.pcp == 5 && vlan.tci == 0xb007", "vlan.tci == 0xb007 && ip4"],
    [
      "ip && ip.proto == 47 && ip.dscp == 46 && ip.ecn == 1 && ip.ttl == 9",
      "ip4 && ip.proto == 47 && ip.dscp == 46 && ip.ecn == 1 && ip.ttl == 9",
    ],
    ["ip4.src == 1.1.1.1 && ip4.dst == 2.2.2.2"],
    ["ip4.mcast", "ip4.dst == 239.1.1.1"],
    ["ip6.src == fd00::7 && ip6.dst == fd00::8 && ip6.label == 5 && udp"],
    ["ip.is_frag && ip.first_frag && ip.frag == 1", fragment(0)],
    ["ip.later_frag", fragment(16)],
    [ARP],
    ["ip4 && tcp.src == 1 && tcp.dst == 2 && tcp.flags == 0x12"],
    ["ip4 && udp.src == 1 && udp.dst == 2"],
    ["ip4 && sctp.src == 1 && sctp.dst == 2"],
    ["icmp && icmp4.type == 3 && icmp4.code == 4", "icmp4.type == 3 && icmp4.code == 4"],
    ["icmp6.type == 1 && icmp6.code == 4"],
    [`nd && ${solicitation}`, solicitation],
    ["nd.ttl == 00:00:00:00:00:01", advertisement],
  ])("%s", (match, packet = match) => {
    const network = lab([[0, `inport == "a" && reg0 == 0 && reg4 == 0 && ${match}`, TO_B]]);
    expect(arrivals(network, send("a", packet))).toMatchObject([{ to: "b" }]);
    expect(arrivals(network, send("a", UDP))).toEqual([]);
  });
});

describe("the actions of 2015 and 2016", () => {
  test("output to the input port is dropped, unless inport is cleared", () => {
    expect(after("outport = inport; output;")).toEqual([]);
    expect(after(BACK)).toMatchObject([{ to: "a" }]);
  });

  test("next is a subroutine call", () => {
    const flows: Flow[] = [
      [0, "1", `next; next(5); ${TO_B}`],
      [1, "ip4", "ip4.src = 1.1.1.1;"],
      [5, "udp", "udp.dst = 5;"],
    ];
    expect(arrivals(lab(flows), send("a", UDP))).toMatchObject([{ ip: { src: ip("1.1.1.1") }, udp: { dst: 5 } }]);
  });

  test.each([
    ["ip4.dst[0..7] = 9;", { ip: { dst: ip("10.0.0.9") } }],
    ["ip4.dst = 0.0.7.0/0.0.255.0;", { ip: { dst: ip("10.0.7.2") } }],
    ["reg0 = ip4.src; ip4.dst = reg0;", { ip: { dst: ip("10.0.0.1") } }],
    ["udp.src <-> udp.dst;", { udp: { src: 53, dst: 4000 } }],
    ["ip.ttl--;", { ip: { ttl: 63 } }],
  ])("%s", (actions, frame) => {
    expect(after(`${actions} ${TO_B}`)).toMatchObject([{ to: "b", problems: [], ...frame }]);
  });

  test.each([
    ["arp", { arp: { op: 1, spa: ip("10.0.0.1"), tpa: ip("10.0.0.2"), tha: 0n } }],
    ["icmp4", { icmp: { type: 3, code: 1 } }],
  ])("%s makes a new packet, and later actions see the old one", (action, frame) => {
    expect(
      after(`${action} { ${TO_B} }; outport = "c"; output;`, "ip4.dst == 10.0.0.2 && tcp.dst == 80"),
    ).toMatchObject([
      { to: "b", problems: [], ...frame },
      { to: "c", tcp: { dst: 80 } },
    ]);
  });

  test("ip.ttl-- halts at the last hop", () => {
    expect(after(`ip.ttl--; ${TO_B}`, `${UDP} && ip.ttl == 1`)).toEqual([]);
  });

  test("na answers a solicitation", () => {
    const asks = "ip6.dst == fd00::2 && icmp6.type == 135 && ip.ttl == 255 && nd.target == fd00::2";
    expect(after(`na { nd.tll = 00:00:00:00:00:07; ${BACK} };`, asks)).toMatchObject([
      { to: "a", icmp: { type: 136 }, ip: { src: ip("fd00::2"), dst: ip("fd00::1") }, nd: { targetMac: 7n } },
    ]);
  });

  test("tcp_reset turns the packet itself into a reset", () => {
    const segment = ipFrame("10.0.0.1", "10.0.0.2", {
      tcp: { src: 1, dst: 2, flags: TcpFlag.ack, seq: 100, ack: 700 },
      payload: new Uint8Array(9),
    });
    const [reset, ...rest] = after(`tcp_reset; ${TO_B}`, segment);
    expect([reset.tcp, reset.payload.length, reset.problems, rest]).toMatchObject([
      { flags: TcpFlag.rst, seq: 700 },
      0,
      [],
      [],
    ]);
  });

  test("get_arp finds what put_arp stored", () => {
    const network = lab(
      [
        [0, "arp", "put_arp(inport, arp.spa, arp.sha);"],
        [0, "ip4", 'outport = "b"; get_arp(outport, ip4.dst); output;'],
      ],
      "router",
    );
    const arp = { op: 2, sha: 9n, spa: ip("10.0.0.2"), tha: 1n, tpa: ip("10.0.0.1") };
    const learn = send("b", encodeFrame({ eth: { src: 9n, dst: 1n }, arp }));
    expect(arrivals(network, send("a", UDP))).toMatchObject([{ eth: { dst: 0n } }]);
    expect(arrivals(network, learn, send("a", UDP))).toMatchObject([{ eth: { dst: 9n } }]);
  });

  test("put_dhcp_opts makes a lease, and stores 0 for other packets", () => {
    const options =
      "offerip = 10.0.0.77, server_id = 10.0.0.9, netmask = 255.255.255.0, dns_server = {8.8.8.8, 7.7.7.7}";
    const answer = "eth.dst = eth.src; ip4.src = 10.0.0.9; udp.src = 67; udp.dst = 68;";
    const network = lab([
      [0, "udp", `reg0[0] = put_dhcp_opts(${options}); next;`],
      [1, "reg0[0]", `${answer} ${BACK}`],
      [1, "1", TO_B],
    ]);
    const [{ lease }] = runSteps(network, ["dhcp: {from: a}"]);
    expect(Object.fromEntries(lease!)).toMatchObject({ address: "10.0.0.77", dns_server: "8.8.8.8, 7.7.7.7" });
    expect(arrivals(network, send("a", UDP))).toMatchObject([{ to: "b" }]);
  });

  test.each([
    ["ct_commit;", "ct.est"],
    ["ct_commit(ct_mark=1);", "ct_mark == 1"],
    ["ct_commit(ct_label=0x30/0x10);", "ct_label == 0x10"],
    ["ct_commit(ct_mark=6/2, ct_label=5);", "ct_mark == 2 && ct_label == 5"],
  ])("%s is remembered as %s", (commit, remembered) => {
    // The port's zone must see both directions, so a plays both ends.
    const network = lab([
      [0, "ip", "ct_next;"],
      [1, "ct.new && !ct.rel && !ct.inv && udp.dst == 53", commit],
      [1, `ct.rpl && ${remembered}`, TO_B],
    ]);
    const reply = send("a", `ip4.src == 10.0.0.2 && ${REPLY}`);
    expect(arrivals(network, reply)).toEqual([]);
    expect(arrivals(network, send("a", UDP), reply)).toMatchObject([{ to: "b" }]);
  });

  const addresses = (network: string, ...steps: string[]) =>
    arrivals(network, ...steps).map(({ ip }) => `${formatIp(ip!.src)} > ${formatIp(ip!.dst)}`);

  test.each([
    ["ct_dnat(10.0.0.9);", "ct_dnat;", "10.0.0.1 > 10.0.0.9", `ip4.src == 10.0.0.9 && ${REPLY}`],
    ["ct_lb(10.0.0.9:53);", "ct_lb;", "10.0.0.1 > 10.0.0.9", `ip4.src == 10.0.0.9 && ${REPLY}`],
    ["ct_snat(10.0.0.9);", "ct_snat;", "10.0.0.9 > 10.0.0.2", REPLY.replace("10.0.0.1", "10.0.0.9")],
  ])("%s translates, and %s undoes it", (translate, undo, translated, reply) => {
    const network = lab(
      [
        [0, 'ip4 && inport == "a"', translate],
        [0, "ip4", undo],
        [1, 'inport == "a"', TO_B],
        [1, "1", 'outport = "a"; output;'],
      ],
      "router",
    );
    expect(addresses(network, send("a", UDP))).toEqual([translated]);
    expect(addresses(network, send("a", UDP), send("b", reply))).toEqual(["10.0.0.2 > 10.0.0.1"]);
  });

  test("ct_lb spreads connections over its backends", () => {
    const steps = Array.from({ length: 16 }, (_, index) => send("a", UDP.replace("4000", String(4000 + index))));
    const network = lab([
      [0, "ip4", "ct_lb(10.0.0.8, 10.0.0.9);"],
      [1, "1", TO_B],
    ]);
    const backends = runSteps(network, steps).map(({ frames }) => formatIp(decodeFrame(frames!.get("b")![0]).ip!.dst));
    expect(new Set(backends)).toEqual(new Set(["10.0.0.8", "10.0.0.9"]));
  });

  test("a port of type gateway ties a datapath to one chassis", () => {
    const network = `
chassis: {hv1: {}, hv2: {}, gw: {}}
logical-flows:
  left:
    ports:
      a: {ip: 10.0.0.1/24, chassis: hv1}
      to-right: {type: gateway, peer: to-left, chassis: gw}
    ingress: [{actions: outport = "to-right"; output;}]
    egress: [{actions: output;}]
  right:
    ports:
      b: {ip: 10.0.0.2/24, chassis: hv2}
      to-left: {type: gateway, peer: to-right, chassis: gw}
    ingress: [{actions: outport = "b"; output;}]
    egress: [{actions: output;}]`;
    const [step] = runSteps(network, [`${send("a", UDP)}\n    expect: {via: [hv1, gw, hv2], delivered: {b: 1}}`]);
    expect(step.mismatches).toEqual([]);
  });
});

describe("the first draft", () => {
  test("resubmit, set, xreg fields and output(port) are aliases", () => {
    const flows: Flow[] = [
      [0, "1", "set(xreg0=0x100000002); resubmit;"],
      [1, "reg0 == 1 && reg1 == 2", 'set(ip4.src=ip4.dst); output("c");'],
    ];
    expect(arrivals(lab(flows), send("a", UDP))).toMatchObject([{ to: "c", ip: { src: ip("10.0.0.2") } }]);
  });

  test("broadcast reaches every other port", () => {
    expect(after("broadcast;").map(({ to }) => to)).toEqual(["b", "c"]);
  });

  test.each([
    ["learn;", "put_fdb"],
    ["conntrack;", "ct_next"],
    ["with(reg0=1) { output; };", "clone"],
    ["dec_ttl { output; } { drop; };", "ip.ttl--"],
    ["icmp_reply { output; };", "icmp4"],
  ])("%s is refused, and %s named", (actions, successor) => {
    expect(() => after(actions)).toThrow(expect.objectContaining({ hint: expect.stringContaining(successor) }));
  });

  test.each([
    ["Pipeline", "Logical_Flow"],
    ["Bindings", "Port_Binding"],
    ["Gateway", "vtep"],
  ])("the %s table is refused, and %s named", (table, successor) => {
    expect(() => run(`chassis: {hv1: {}}\nsbctl: list ${table}`)).toThrow(
      expect.objectContaining({ hint: expect.stringContaining(successor) }),
    );
  });
});
