/** The mistakes that newcomers make most, and what they are told. */
import { expect, test } from "vitest";
import { NETWORK } from "../support/cli.ts";
import { run } from "../support/lab.ts";

const step = (text: string) => `${NETWORK}steps:\n  - ${text}\n`;
const port = (text: string) => `switches: {s: {ports: {a: ${text}}}}`;
const acl = (match: string, action = "drop") =>
  `${NETWORK}    acls: [{direction: to-lport, priority: 1, match: ${match}, action: ${action}}]`;

test.each([
  ["chassis: [hv1, hv2]", "no dash or square brackets"],
  ["switches: {s: {a: {ip: 10.0.0.1}}}", 'A port goes under "ports"'],
  ["```yaml\nchassis: {}\n```", "Remove the ``` lines"],
  ["chassis:\n\u00a0\u00a0hv1: {}", "no-break spaces"],
  ["ovn-nbctl ls-add x", '"nbctl: |"'],
  [port("10.0.0.1"), "The keys are type, ip"],
  [port("{addresses: 10.0.0.1}"), 'Did you mean "ip"?'],
  [port("{mac: 0a-00-00-00-00-01}"), "with colons"],
  [acl("ip", "deny"), 'Did you mean "drop"?'],
  [step("{ping: {from: a, to: b}, expect: unreachable}"), 'Did you mean "dropped"?'],
  [step("ping: {src: a, dst: b}"), 'Did you mean "from"?'],
  [step("ping: {from: a, to: b, expect: reachable}"), "It belongs to the step"],
  [step("expect: reachable"), "remove the dash"],
  [step("sleep: 3s"), 'Did you mean "wait"?'],
  [step("vsctl: show"), "Name the chassis first"],
  [step("nbctl: [ls-add x, ls-add y]"), 'Put "|" after the key'],
  [step("nbctl: >\n      ls-add x\n      ls-add y"), 'unless the block starts with "|"'],
  [step("nbctl: lswitch-add x"), 'Did you mean "ls-add"?'],
])("%j gets the hint %j", (text, hint) => {
  expect(() => run(text)).toThrow(expect.objectContaining({ hint: expect.stringContaining(hint) }));
});

test("a frame may be written as tools print it", () => {
  const [{ frames }] = run(step("send: {from: a, hex: 0xFFFFFFFFFFFF 0a:00:00:00:00:01 88B5}")).steps;
  expect(Buffer.from(frames?.get("b")?.[0] ?? []).toString("hex")).toBe("ffffffffffff0a000000000188b5");
});
