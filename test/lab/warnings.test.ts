/** What OVN accepts and then leaves out. The effects are those of real OVN 23.03. */
import { expect, test } from "vitest";
import { NETWORK, scratch } from "../support/cli.ts";
import { run } from "../support/lab.ts";

const { save, ovnlab } = scratch();

function ping(...commands: string[]) {
  const block = commands.map((line) => `  ${line}\n`).join("");
  const { steps, warnings } = run(`${NETWORK}nbctl: |\n${block}steps: [ping: {from: a, to: b}]`);
  return [steps[0].verdict, ...warnings.map(({ source, message }) => `${source?.line}: ${message}`)];
}

const drop = (match: string) => `acl-add s from-lport 1 '${match}' drop`;

test.each([
  ['"10.0.0.1/24", "0xa000009", "10.1.0.0/255.255.0.0"', "dropped"],
  ['"10.0.0.300", "10.0.0.1"', "dropped", '8: address set x holds "10.0.0.300", which OVN leaves out'],
  ['"10.0.0.01", "web"', "reachable", '8: address set x holds "10.0.0.01", which OVN leaves out, and 1 more'],
  ['"10.0.0.0-10.0.0.9"', "reachable", "of which OVN reads only the first address"],
  ['"fd00::1", "10.0.0.1"', "reachable", "9: a flow in ls_in_acl is skipped: an address set has a member that is too"],
])("an ACL with the set [%s]", (members, verdict, ...warnings) => {
  expect(ping(`create Address_Set name=x 'addresses=[${members}]'`, drop("ip4.src == $x"))).toEqual([
    verdict,
    ...warnings.map((text) => expect.stringContaining(text)),
  ]);
});

test.each([
  ["other=1", "ip4.src == ^v", "template variable ^v has no value"],
  ["v=banana", "ip4.src == ^v", "banana"],
  ["v=10.0.0.1", "ip4.src == ^v && ip4.dst == $none", 'no address set named "none"'],
])("an ACL is skipped where %s makes nothing of %s", (variables, match, warning) => {
  const rows = ["hv1", "hv2"].map((name) => `create Chassis_Template_Var chassis=${name} variables:${variables}`);
  expect(ping(...rows, drop(match))).toEqual(["reachable", expect.stringContaining(warning)]);
});

test.each(["ip4.src == $none", "ip4.source == 1"])("%s is named only once", (match) => {
  expect(ping(drop(match))).toEqual(["reachable", expect.stringContaining("8: the ACL with the match")]);
});

test("the warnings that lead up to an error are printed before it", async () => {
  const { status, stderr } = await ovnlab(["run", save("lab.yaml", "nbctl: |\n  # ovn-nbctl ls-add s\n  lsp-add s a")]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^lab.yaml:2:3: warning: this line is a comment.*root prompt.*lab.yaml:3:11: error/s);
});
