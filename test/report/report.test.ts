import { expect, test } from "vitest";
import { runJson } from "../../sim/report/json.ts";
import { junitXml } from "../../sim/report/junit.ts";
import { reportScenario, reportTotals } from "../../sim/report/text.ts";
import { lineOf, run } from "../support/lab.ts";

const SCENARIO = `
name: "Tags <b> & \\e[31mcolors"
chassis: {hv1: {}}
switches:
  lan:
    ports:
      a: {ip: 10.0.0.11, mac: "0a:00:00:00:00:01", chassis: hv1}
      __proto__: {ip: 10.0.0.12, mac: "0a:00:00:00:00:02", chassis: hv1}
    acls:
      - {direction: to-lport, priority: 1, match: icmp, action: drop}
steps:
  - send: {from: a, hex: "0a00000000020a000000000188b5"}
  - send: {from: a, hex: "0a00000000990a000000000188b5"}
    expect: dropped
  - wait: 1s
  - ping: {from: a, to: __proto__}
    expect: reachable
`;

test("JSON has an entry for each step, frames for sends, and a verdict only for conversations", () => {
  const [scenario] = JSON.parse(JSON.stringify(runJson([{ file: "lab.yaml", result: run(SCENARIO) }]))).scenarios;
  const [arrived, lost, wait, ping] = scenario.steps;
  expect(scenario).toMatchObject({ file: "lab.yaml", passed: false });
  expect(Object.entries(arrived.frames)).toEqual([["__proto__", ["0a00000000020a000000000188b5"]]]);
  expect([lost.passed, lost.frames, lost.verdict]).toEqual([true, {}, undefined]);
  expect(wait).toEqual({ passed: true, name: "wait 1s" });
  expect(ping).toMatchObject({
    passed: false,
    verdict: "dropped",
    drop: { chassis: "hv1", stage: "ls_out_acl", reason: expect.any(String), source: lineOf(SCENARIO, "action: drop") },
  });
});

test("the text of a failure shows what differs, the trace and the line to blame", () => {
  const result = run(SCENARIO);
  const text = reportScenario(result);
  expect(text).toMatch(/✗ ping a → __proto__[^]*verdict\n +expected +reachable\n +actual +dropped[^]*a sends ICMP/);
  expect(text).toContain(`on hv1 in ls_out_acl of lan  ${lineOf(SCENARIO, "action: drop")}`);
  expect(text).not.toContain("\x1b");
  expect(reportScenario(result, { color: true })).toContain("\x1b[31m✗");
  expect(reportTotals([result])).toBe("1 of 2 expectations failed in 1 scenario\n");
});

test("JUnit XML counts failures and keeps names as text", () => {
  const xml = junitXml([{ file: "lab.yaml", result: run(SCENARIO) }]);
  expect(xml).toContain(
    '<testsuite name="Tags &#60;b&#62; &#38; \\x1b[31mcolors" file="lab.yaml" tests="4" failures="1"',
  );
  expect(xml).toContain('<failure message="verdict: expected reachable, got dropped">');
});
