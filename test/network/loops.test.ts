import { expect, test } from "vitest";
import { run } from "../support/lab.ts";

test("a broadcast that goes round two physical networks ends with a warning", () => {
  const joined = `
    bridge-mappings: {east: br0, west: br0}`;
  const { steps, warnings } = run(`
chassis:
  hv1:${joined}
  hv2:${joined}
hosts:
  h: {network: east}
steps:
  - send: {from: h, hex: "ffffffffffff0a000000000188b50000"}
`);
  expect(steps[0].frames?.get("h")?.length).toBeGreaterThan(100);
  expect(warnings.map(({ message }) => message)).toContainEqual(expect.stringContaining("there is a loop through"));
});
