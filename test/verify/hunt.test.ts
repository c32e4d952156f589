import { expect, test } from "vitest";
import { yamlOf } from "../../sim/verify/hunt/case.ts";
import { generate } from "../../sim/verify/hunt/generate.ts";
import { hunt } from "../../sim/verify/hunt/hunt.ts";
import { shrink } from "../../sim/verify/hunt/shrink.ts";
import { scratch } from "../support/cli.ts";
import { hasOvn } from "../support/tools.ts";

const { folder } = scratch();

async function runHunt(...args: string[]) {
  let printed = "";
  const output = { isTerminal: false, write: (text) => (printed += text) };
  const status = await hunt([...args, "--out", folder], {
    stdout: output,
    stderr: output,
    env: process.env,
    now: () => 1,
  });
  return { status, printed };
}

test("a seed always gives the same case", () => {
  expect(yamlOf(generate(1))).toBe(yamlOf(generate(1)));
});

test("generated traffic gets through, and meets connections, translation and tunnels", async () => {
  const { printed } = await runHunt("--coverage", "--count", "3");
  const count = (what) => Number(new RegExp(`(\\d+) ${what}`).exec(printed)[1]);
  expect(count("delivered")).toBeGreaterThan(count("sent") / 2);
  for (const what of ["established", "translated", "tunnelled"]) expect(count(what)).toBeGreaterThan(10);
});

test("shrinking keeps what the lab needs and what the difference needs, and nothing else", async () => {
  const send = { name: "a to b", send: { from: "a", hex: "0a00000000020a000000000188b50000" } };
  const needed = ["ls-add s", "lsp-add s a", "lsp-add s b -- lsp-set-addresses b 0a:00:00:00:00:02", "ls-add cause"];
  const whole = {
    name: "A case",
    chassis: { hv1: { ip: "192.168.0.1", encap: "geneve" }, hv2: { ip: "192.168.0.2", encap: "geneve" } },
    hosts: { x: { network: "physnet" } },
    vifs: { a: "hv1", b: "hv1", c: "hv2" },
    nbctl: ["lr-add r", ...needed, "lsp-add s c"],
    steps: [send, { nbctl: "ls-add idle\nls-add later\n" }, { plug: { c: "hv1" } }, send],
  };
  const differs = async (subject) => /ls-add cause[^]*ls-add later/.test(yamlOf(subject));
  expect(await shrink(whole, differs)).toEqual({
    ...whole,
    chassis: { hv1: whole.chassis.hv1 },
    hosts: {},
    vifs: { a: "hv1", b: "hv1" },
    nbctl: needed,
    steps: [{ nbctl: "ls-add later\n" }, send],
  });
});

test.skipIf(!hasOvn)("generated networks agree with real OVN", { timeout: 600_000 }, async () => {
  const { status, printed } = await runHunt("--seed", "1", "--count", "3", "--jobs", "1", "--whole");
  expect(status, printed).toBe(0);
  expect(printed).toContain("; 0 crashed");
});
