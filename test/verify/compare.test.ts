/** Here a second lab stands in for real OVN. */
import { expect, test } from "vitest";
import { toHex } from "../../datapath/packet/codec.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { compare } from "../../sim/verify/compare.ts";
import { reportAgreement, reportComparison } from "../../sim/verify/report.ts";
import { scriptOf } from "../../sim/verify/script.ts";
import { parseScenario } from "../../topology/scenario/load.ts";

const network = (backends: string, connections: number) => `chassis: {hv1: {}}
switches:
  s:
    ports:
      a: {ip: 10.0.0.1/24, chassis: hv1}
      b: {ip: 10.0.0.2/24, chassis: hv1}
      c: {ip: 10.0.0.3/24, chassis: hv1}
routers: {r: {ports: {r-s: {switch: s, ip: 10.0.0.254/24}}}}
nbctl: lb-add web 30.0.0.1:80 ${backends} -- ls-lb-add s web
steps:
${"- tcp: {from: a, to: 30.0.0.1, port: 80}\n".repeat(connections)}`;

function compareWith(ours: string, theirs: string, { seed = 1, connections = 1, isCutShort = false } = {}) {
  const script = scriptOf(parseScenario(network(ours, connections), "lab.yaml"));
  const other = Lab.build(parseScenario(network(theirs, connections), "lab.yaml"), { seed });
  const moves = script.moves.map((list) =>
    list.map((move) => {
      const frames = new Map([...other.runStep(move).frames].map(([to, arrived]) => [to, arrived.map(toHex)]));
      return { ...move, expect: { frames }, isCutShort };
    }),
  );
  const steps = compare({ ...script, moves });
  return {
    verdicts: new Set(steps.flat().map(({ verdict }) => verdict)),
    report: reportComparison(script.scenario, steps, {}) + reportAgreement(steps.flat(), "OVN 1", {}),
  };
}

const BOTH = "10.0.0.2:80,10.0.0.3:80";

test("the same network agrees", () => {
  const { verdicts, report } = compareWith(BOTH, BOTH);
  expect(verdicts).toEqual(new Set(["agrees"]));
  expect(report).toMatch(/\d+ frames fared the same on OVN 1\n$/);
});

test("a difference names its field and both values", () => {
  const { verdicts, report } = compareWith("10.0.0.2:80", "10.0.0.2:81");
  expect(verdicts).toContain("differs");
  expect(report).toMatch(/at b: tcp.dst\n +real OVN +81\n +ovnlab +80\n/);
});

test("another choice among the same backends is no difference", () => {
  const { verdicts, report } = compareWith(BOTH, BOTH, { seed: 77, connections: 6 });
  expect(verdicts).toEqual(new Set(["agrees", "choice", "skipped"]));
  expect(report).toContain("could not be compared");
});

test("a backend that the lab could not have chosen is one", () => {
  expect(compareWith(BOTH, "10.0.0.3:81").verdicts).toContain("differs");
});

test("a frame that the real datapath gave up on is not compared", () => {
  const { verdicts, report } = compareWith("10.0.0.2:80", "10.0.0.2:81", { isCutShort: true });
  expect(verdicts).toEqual(new Set(["agrees", "skipped"]));
  expect(report).toContain("ran out of passes");
});
