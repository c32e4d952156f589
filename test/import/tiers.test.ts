import fc from "fast-check";
import { expect, test } from "vitest";
import { NETWORK } from "../support/cli.ts";
import { runSteps } from "../support/lab.ts";

const PORTS = [1, 2, 3];
const acl = fc.record({
  place: fc.constantFrom("acl-add s to-lport", "acl-add s from-lport", "--apply-after-lb acl-add s from-lport"),
  tier: fc.integer({ min: 0, max: 3 }),
  ports: fc.subarray(PORTS, { minLength: 1 }),
  action: fc.constantFrom("pass", "pass", "allow", "allow-related", "drop"),
});

/** ovn-nb(5): the highest priority in the lowest tier decides, unless it says pass. Later in the list is higher. */
function allows(acls: { tier: number; ports: number[]; action: string }[], port: number): boolean {
  const verdicts = [0, 1, 2, 3].map((tier) => acls.findLast((each) => each.tier === tier && each.ports.includes(port)));
  return verdicts.find((each) => each && each.action !== "pass")?.action !== "drop";
}

test("tiers and pass decide as the manual says, in each of the three stages", () => {
  const property = fc.property(fc.array(acl, { minLength: 3, maxLength: 9 }), (acls) => {
    const commands = acls.map(
      ({ place, tier, ports, action }, index) =>
        `--tier=${tier} ${place} ${index + 1} 'tcp.dst == {${ports.join()}}' ${action}`,
    );
    const steps = PORTS.map((port) => `tcp: {from: a, to: b, port: ${port}}`);
    const results = runSteps(`${NETWORK}nbctl: ${JSON.stringify(commands.join("\n"))}`, steps, { tracing: false });
    const stages = [...new Set(acls.map(({ place }) => place))].map((own) => acls.filter(({ place }) => place === own));
    expect(results.map(({ verdict }) => verdict === "reachable")).toEqual(
      PORTS.map((port) => stages.every((stage) => allows(stage, port))),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test("a packet that passes every tier meets the default", () => {
  const network = `${NETWORK}options: {default_acl_drop: true}\nnbctl: acl-add s from-lport 1 1 pass`;
  expect(runSteps(network, ["ping: {from: a, to: b}"])[0].drop?.code).toBe("acl-default");
});
