import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { writePcap } from "../../datapath/capture/pcap-writer.ts";
import { fromHex } from "../../datapath/packet/codec.ts";
import { Lab, LabError } from "../../sim/library/index.ts";
import "../../sim/library/vitest.ts";
import { NETWORK, scratch } from "../support/cli.ts";
import { projectPath } from "../support/lab.ts";

const { save } = scratch();
const FRAME = "02000a00000202000a00000188b5";

describe("a lab", () => {
  test("loads a file without running its steps, and runs them on request", () => {
    const lab = Lab.load(projectPath("scenarios/two-tier.yaml"));
    expect(lab.tcp("web1", "db1", 5432, { sourcePort: 1234 })).toMatchObject({
      verdict: "reachable",
      server: { name: "db1", peer: "10.0.1.11" },
      via: ["hv1", "hv2"],
    });
    expect(lab.udp("web1", "db1", 53).drop).toMatchObject({ stage: "ls_out_acl", chassis: "hv2", reply: false });
    expect(lab.runSteps().map(({ passed, verdict }) => [passed, verdict])).toEqual([
      [true, "reachable"],
      [true, "dropped"],
    ]);
  });

  test("sends bytes and microflows, traces, and keeps time", () => {
    const lab = Lab.from(NETWORK);
    expect(lab.send("a", fromHex(FRAME))).toMatchObject({ frames: { b: [FRAME] }, delivered: { b: 1 } });
    expect(lab.send("a", "ip4.dst == 10.0.0.2 && udp.dst == 9").delivered).toEqual({ b: 1 });
    expect(lab.trace("a", "b", "udp/9", "openflow")).toMatch(/hv1[^]*ls_in_l2_lkup[^]*hv2[^]*reachable/);
    lab.wait(1500);
    lab.wait("2m");
    expect(lab.now).toBe(121_500);
    lab.unplug("b");
    expect(lab.step({ ping: { from: "a", to: "b" }, expect: "reachable" }).explain()).toMatch(
      /expected +reachable\n +actual +dropped/,
    );
  });

  test("that starts as plain switches gets OVN when it is first configured", () => {
    const lab = Lab.from({ chassis: { hv1: {} } });
    lab.vsctl("hv1", "add-br br0");
    lab.nbctl("ls-add s");
    expect(lab.vsctl("hv1", ["list-br"])).toBe("br-int\nbr0\n");
    expect(lab.sbctl("--bare --columns=tunnel_key list Datapath_Binding")).toBe("1\n");
  });

  test("takes an array's words as they are, and collects warnings", () => {
    const lab = Lab.from(NETWORK);
    const name = `it's "$(odd)"\n# name`;
    lab.nbctl(["ls-add", name]);
    expect(lab.nbctl(["ls-list"])).toContain(name);
    expect(lab.warnings).toEqual([]);
    lab.nbctl("acl-add s to-lport 1 nonsense drop");
    lab.ping("a", "b");
    expect(lab.warnings).toEqual([expect.stringContaining("nonsense")]);
  });

  test("shares nothing with another", () => {
    const alone = Lab.from(NETWORK);
    const expected = [alone.tcp("a", "b", 80).explain("openflow"), alone.nbctl("show")];
    const [one, other] = [Lab.from(NETWORK), Lab.from(NETWORK)];
    other.nbctl("acl-add s to-lport 1 ip drop -- ls-add t");
    other.wait("1h");
    expect(other.tcp("a", "b", 80).verdict).toBe("dropped");
    expect([one.tcp("a", "b", 80).explain("openflow"), one.nbctl("show"), one.now]).toEqual([...expected, 0]);
  });
});

describe("bad input", () => {
  const cyclic: Record<string, unknown> = {};
  cyclic.ping = cyclic;

  test.each<[(lab: Lab) => unknown, RegExp]>([
    [() => Lab.load("missing.yaml"), /cannot read missing.yaml/],
    [() => Lab.load(save("typo.yaml", "chasis: {}")), /typo.yaml:1:1: unknown key.*\nDid you mean "chassis"/],
    [() => Lab.from({ chassis: { hv1: { encap: "gre" } } }), /The line is: "encap": "gre"/],
    [() => Lab.from({ "logical-flows": { d: {} } }).nbctl("ls-add s"), /runs no northd/],
    [(lab) => lab.ping("aa", "b"), /^there is no port or host named "aa"\nDid you mean "a"/],
    [(lab) => lab.tcp("a", "b", 70_000), /^expected .* but found "70000"/],
    [(lab) => lab.plug("a", "hv9"), /no chassis named hv9/],
    [(lab) => lab.wait(-1), /-1ms/],
    [(lab) => lab.step({ pign: {} }), /Did you mean "ping"/],
    [(lab) => lab.step(cyclic), /nested more than/],
    [(lab) => lab.trace("a", "b", "sctp/1" as never), /not a protocol/],
    [(lab) => lab.trace("a", "b", "icmp", "all" as never), /no level "all"/],
    [(lab) => lab.restore({} as never), /what snapshot returned/],
  ])("is a LabError: %s", (call, message) => {
    expect(() => call(Lab.from(NETWORK))).toThrow(
      expect.objectContaining({ name: "LabError", message: expect.stringMatching(message) }),
    );
  });

  test("changes nothing, even after sound lines or steps", () => {
    const lab = Lab.from(`${NETWORK}steps:\n- nbctl: ls-add early\n- nbctl: oops\n`);
    lab.nbctl("ls-add kept");
    const before = lab.nbctl("show");
    expect(() => lab.nbctl("ls-add lost\nls-add kept")).toThrow(/^<step>:2:/);
    expect(() => lab.runSteps()).toThrow(LabError);
    expect(lab.nbctl("show")).toBe(before);
  });
});

describe("a snapshot", () => {
  const CALLS: ((lab: Lab) => unknown)[] = [
    (lab) => lab.tcp("a", "b", 80).explain("openflow"),
    (lab) => lab.udp("b", "a", 53),
    (lab) => lab.nbctl("--may-exist acl-add s to-lport 2 tcp allow-related"),
    (lab) => lab.nbctl("--may-exist acl-add s to-lport 1 ip drop"),
    (lab) => lab.nbctl("create Logical_Switch name=x"),
    (lab) => lab.plug("b", "hv1"),
    (lab) => lab.wait("40s"),
    (lab) => lab.step({ down: "hv2" }),
  ];

  test("leaves a lab as if nothing had happened since", () => {
    const calls = fc.array(fc.constantFrom(...CALLS), { maxLength: 4 });
    const property = fc.property(calls, calls, calls, (before, detour, after) => {
      const [straight, restored] = [Lab.from(NETWORK), Lab.from(NETWORK)];
      for (const call of before) [straight, restored].forEach(call);
      const snapshot = restored.snapshot();
      for (const call of detour) call(restored);
      restored.restore(snapshot);
      const observe = (lab: Lab) => [
        ...after.map((call) => call(lab)),
        lab.now,
        lab.nbctl("show"),
        lab.ofctl("hv1", "dump-flows br-int table=65"),
      ];
      expect(observe(restored)).toEqual(observe(straight));
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test("can start another lab, and lie ahead of the present", () => {
    const lab = Lab.from(NETWORK);
    const start = lab.snapshot();
    lab.wait(5);
    const [later, other] = [lab.snapshot(), Lab.from({})];
    lab.restore(start);
    other.restore(later);
    other.wait(1);
    expect([lab.now, other.now, other.ping("a", "b").verdict]).toEqual([0, 6, "reachable"]);
    lab.restore(later);
    expect(lab.now).toBe(5);
  });

  test("is refused when a file that it depends on has changed", () => {
    const lab = Lab.load(save("lab.yaml", NETWORK));
    const frames = [{ time: 0, frame: fromHex(FRAME) }];
    save("in.pcap", writePcap(frames));
    expect(lab.step({ replay: { from: "a", pcap: "in.pcap" } }).delivered).toEqual({ b: 1 });
    const snapshot = lab.snapshot();
    lab.wait(1);
    save("in.pcap", writePcap([...frames, ...frames]));
    lab.restore(snapshot);
    expect(() => lab.now).toThrow(/in.pcap has changed/);
  });
});

describe("the matchers", () => {
  const lab = Lab.from(`${NETWORK}    acls:
      - {direction: to-lport, priority: 1, match: tcp.dst == 22, action: drop}
      - {direction: from-lport, priority: 1, match: tcp.dst == 23, action: reject}`);
  const results = {
    answered: lab.ping("a", "b"),
    dropped: lab.tcp("a", "b", 22),
    rejected: lab.tcp("a", "b", 23),
    arrived: lab.send("a", fromHex(FRAME)),
    lost: lab.send("a", "ip4.dst == 10.0.0.2 && tcp.dst == 22"),
  };

  test.each([
    ["toReach", undefined, ["answered", "arrived"]],
    ["toReach", "b", ["answered", "arrived"]],
    ["toReach", "a", []],
    ["toBeDropped", undefined, ["dropped", "lost"]],
    ["toBeDroppedAt", "ls_out_acl", ["dropped", "lost"]],
    ["toBeDroppedAt", "ls_in_acl", []],
    ["toBeDroppedAt", { chassis: "hv2", datapath: "s", code: "acl-drop", reason: "== 22" }, ["dropped", "lost"]],
    ["toBeDroppedAt", { stage: "ls_out_acl", chassis: "hv1" }, []],
    ["toBeRejected", undefined, ["rejected"]],
    ["toBeRejected", "ls_out_acl", []],
  ])("%s(%j) holds for %j, and its negation for the rest", (matcher, argument, holders: string[]) => {
    for (const [name, result] of Object.entries(results)) {
      const [holds, fails] = holders.includes(name)
        ? [expect(result), expect(result).not]
        : [expect(result).not, expect(result)];
      holds[matcher](argument);
      expect(() => fails[matcher](argument)).toThrow(/^expected .*, but it .*\n\n[^]*a sends/);
    }
  });

  test("say what happened instead", () => {
    expect(() => expect(results.dropped).toReach("b")).toThrow(
      /expected tcp\/22 a → b to reach b, but it was dropped at ls_out_acl[^]*<scenario>:8/,
    );
  });

  test("fail either way when the outcome is unknown", () => {
    // Only a saved database can cause this.
    const result = { ...results.lost, drop: { ...results.lost.drop, code: "unknown" }, explain: () => "" };
    expect(() => expect(result).not.toReach()).toThrow("is unknown");
    expect(() => expect(result).toBeDropped()).toThrow("is unknown");
  });

  test("refuse a claim that could never fail", () => {
    expect(() => expect(lab).not.toReach()).toThrow("takes the result of a step");
    expect(() => expect(lab.step({ wait: "1s" })).toBeDropped()).toThrow("has no verdict");
    expect(() => expect(results.dropped).not.toBeDroppedAt({ stgae: "x" } as never)).toThrow("a place is");
  });
});
