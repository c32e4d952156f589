import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { writePcap } from "../../datapath/capture/pcap-writer.ts";
import { readCapture } from "../../datapath/capture/reader.ts";
import { decodeFrame, describeFrame } from "../../datapath/packet/codec.ts";
import { uniqueStem } from "../../sim/lab/captures.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { run, runSteps } from "../support/lab.ts";

const LAB = `
chassis: {hv1: {}, hv2: {}}
switches:
  lan:
    ports:
      alpha: {ip: 10.0.0.11, mac: "0a:00:00:00:00:01", chassis: hv1}
      beta: {ip: 10.0.0.12, mac: "0a:00:00:00:00:02", chassis: hv2}
      pod: {ip: 10.0.0.13, parent: beta, vlan: 5}
      bare: {chassis: hv1}
`;

const SEND = "send: {from: alpha, packet: ip4.dst == 10.0.0.12 && udp.dst == 53}";
const PING = "ping: {from: alpha, to: beta}";
const expecting = (step: string, expectation: string) => `{${step}, expect: ${expectation}}`;

function captureFile(): string {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [frame] = runSteps(LAB, [SEND])[0].frames!.get("beta")!;
  writeFileSync(join(folder, "two.pcap"), writePcap([1000, 3500].map((time) => ({ time, frame }))));
  return JSON.stringify(join(folder, "two.pcap"));
}

test("a microflow takes its MACs, source and TTL from the topology", () => {
  const [frame] = runSteps(LAB, [SEND])[0].frames!.get("beta")!;
  expect(describeFrame(frame)).toBe("0a:00:00:00:00:01 > 0a:00:00:00:00:02, UDP 10.0.0.11:0 > 10.0.0.12:53, ttl 64");
});

test("a container's frames use its parent's endpoint, with its tag", () => {
  const steps = [SEND.replace("10.0.0.12", "10.0.0.13"), "send: {from: pod, packet: ip4.dst == 10.0.0.11 && udp}"];
  const [inward, outward] = runSteps(LAB, steps);
  expect(decodeFrame(inward.frames!.get("beta")![0]).eth?.vlans).toMatchObject([{ id: 5 }]);
  expect(describeFrame(outward.frames!.get("alpha")![0])).toMatch(/:01, UDP 10.0.0.13/);
});

test("replay counts what arrives, and moves the clock only when it is timed", () => {
  const file = captureFile();
  const steps = `steps: [replay: {from: alpha, pcap: ${file}, repeat: 3}, replay: {from: alpha, pcap: ${file}, timed: true}]`;
  const scenario = parseScenario(LAB + steps, "lab.yaml");
  const lab = Lab.build(scenario);
  expect(lab.runStep(scenario.steps[0]).delivered).toEqual(new Map([["beta", 6]]));
  expect(lab.network.clock.now).toBe(0);
  expect(lab.runStep(scenario.steps[1]).delivered).toEqual(new Map([["beta", 2]]));
  expect(lab.network.clock.now).toBe(2500);
});

test("guests follow a change of address", () => {
  const change = 'nbctl: lsp-set-addresses beta "0a:00:00:00:00:22 10.0.0.12"';
  expect(runSteps(LAB, [PING, change, PING]).map(({ verdict }) => verdict)).toEqual([
    "reachable",
    undefined,
    "reachable",
  ]);
});

test.each([
  [PING, "dropped", { field: "verdict", expected: "dropped", actual: "reachable" }],
  [PING, "{via: [hv2, hv1]}", { field: "via", expected: "hv2, hv1", actual: "hv1, hv2" }],
  [PING, "{seen-as: 10.0.0.99}", { field: "seen-as", expected: "10.0.0.99", actual: "10.0.0.11" }],
  [PING, "{backend: [pod, alpha]}", { field: "backend", expected: "pod or alpha", actual: "beta" }],
  [PING, "{log: denied}", { field: "log", expected: 'text with "denied"', actual: "nothing" }],
  ["ping: {from: alpha, to: 10.0.0.77}", "{dropped: {stage: ls_in_acl}}", { field: "stage", actual: "ls_in_l2_lkup" }],
  ["ping: {from: alpha, to: 10.0.0.77}", "{dropped: {chassis: hv2}}", { field: "chassis", actual: "hv1" }],
  ["ping: {from: alpha, to: 10.0.0.77}", "{dropped: {code: acl}}", { field: "code", actual: "neighbor-unanswered" }],
  ["ping: {from: alpha, to: 10.0.0.77}", "{dropped: {reason: ACL}}", { field: "reason", expected: 'text with "ACL"' }],
  [SEND, "dropped", { field: "verdict", actual: "reachable" }],
  [SEND, "{delivered: {beta: 2}}", { field: "delivered.beta", expected: "2", actual: "1" }],
  [SEND, "{frames: {}}", { field: "frames.beta", expected: "nothing" }],
  ["nbctl: ls-list", "{output: {lacks: lan}}", { field: "output", expected: 'text without "lan"' }],
  ["nbctl: lsp-get-up alpha", "{output: {equals: down}}", { field: "output", expected: "down", actual: "up\n" }],
])("%s fails the expectation %s", (step, expectation, mismatch) => {
  expect(runSteps(LAB, [expecting(step, expectation)])[0]).toMatchObject({ passed: false, mismatches: [mismatch] });
});

test.each([
  ["ping: {from: alpah, to: beta}", 'there is no port or host named "alpah"', 'Did you mean "alpha"?'],
  ["ping: {from: alpha, to: betta}", 'there is no port or host named "betta"', 'Did you mean "beta"?'],
  ["ping: {from: alpha, to: bare}", '"bare" has no IP address', expect.anything()],
  ["ping: {from: alpha, to: fd00::1}", '"alpha" has no IPv6 address', expect.anything()],
  ["replay: {from: alpha, pcap: absent.pcap}", 'cannot read "absent.pcap": there is no such file', expect.anything()],
  [
    "nbctl: ovs-vsctl show",
    "this block is for ovn-nbctl, not ovs-vsctl",
    'Put it in a step: "vsctl: {MACHINE: COMMANDS}".',
  ],
])("%s is refused at its line", (step, message, hint) => {
  const source = expect.objectContaining({ file: "lab.yaml", line: LAB.split("\n").length + 2 });
  expect(() => runSteps(LAB, [step])).toThrow(expect.objectContaining({ name: "InputError", message, hint, source }));
});

test("captures hold both directions of each endpoint, and the same bytes on every run", () => {
  const [first, second] = [1, 2].map(() => run(`${LAB}steps: [${PING}]`, { capture: true }).captures!);
  const count = (file: string) => readCapture(first.get(file)!, () => {}).length;
  expect(["alpha.pcap", "bare.pcap", "underlay.pcap"].map(count)).toEqual([4, 0, 2]);
  expect(second).toEqual(first);
});

test("any endpoint's name gives a plain file name of its own", () => {
  const taken = new Set(["underlay"]);
  const names = ["web-1.a", "../up", "a/b", "Underlay", "con", "A", "a", "é"];
  const stems = ["web-1.a", "%2e.%2fup", "a%2fb", "Underlay~2", "_con", "A", "a~2", "%c3%a9"];
  expect(names.map((name) => uniqueStem(name, taken))).toEqual(stems);
});
