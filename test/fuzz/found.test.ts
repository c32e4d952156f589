/** Faults that long runs found, which the quick rounds do not reach. */
import { expect, test } from "vitest";
import { Lab } from "../../sim/lab/lab.ts";
import { nbctlScript } from "../../topology/ctl/nbctl/export.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { NETWORK } from "../support/cli.ts";
import { runSteps } from "../support/lab.ts";

test("a zone that is no whole number is ignored", () => {
  const router =
    "routers: {r: {chassis: hv1, options: {snat-ct-zone: 1.5}, ports: {rp: {switch: s, ip: 10.0.0.9/24}}}}";
  expect(runSteps(NETWORK + router, ["ping: {from: a, to: 10.0.0.9}"])[0].verdict).toBe("reachable");
});

test("a database without its global row can be exported", () => {
  const lab = Lab.build(parseScenario(NETWORK, "lab.yaml"));
  lab.command("nbctl", undefined, ["destroy", "NB_Global", "."]);
  expect(nbctlScript(lab.network.nb.untyped)).toContainEqual(expect.stringContaining("ls-add s"));
});
