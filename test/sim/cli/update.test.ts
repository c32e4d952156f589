import { chmodSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratch } from "../../support/cli.ts";

const { save, ovnlab } = scratch();

const HUB = `# A hub. é
chassis:
  hv1:
    vsctl: add-br br0 -- add-port br0 a -- add-port br0 b -- add-port br0 c
    ofctl: |
      del-flows br0
      add-flow br0 dl_type=0x88b5,actions=output:b
      add-flow br0 dl_type=0x88b6,actions=output:b,output:b,output:c
steps:
`;
const FRAMES = {
  ONE: "0a00000000020a000000000188b5",
  THREE: "0a00000000020a000000000188b6",
  NONE: "0a00000000020a000000000188b7",
};
const scenario = (steps: string) => HUB + steps.replace(/ONE|THREE|NONE/g, (name) => FRAMES[name]);

describe("--update", () => {
  test.each([
    [
      "adds an expectation to a step that has none",
      "  - send: {from: a, hex: ONE} # why\n\n  # next\n  - wait: 1s\n",
      '  - send: {from: a, hex: ONE} # why\n    expect:\n      frames:\n        b:\n          - "ONE"\n\n  # next\n  - wait: 1s\n',
    ],
    [
      "keeps a flow map on its line",
      "- {send: {from: a, hex: ONE}}",
      '- {send: {from: a, hex: ONE}, expect: { frames: { b: ["ONE"] } }}',
    ],
    [
      "says so when nothing arrives",
      "- send:\n    from: a\n    hex: |\n      NONE\n# end\n",
      "- send:\n    from: a\n    hex: |\n      NONE\n  expect:\n    frames: {}\n# end\n",
    ],
    [
      "changes one frame, and keeps the wildcards and comments of the others",
      "- send: {from: a, hex: THREE}\n  expect:\n    frames:\n      b:\n      - aabb # stale\n      - ........................88B6 # any\n      c: THREE\n",
      '- send: {from: a, hex: THREE}\n  expect:\n    frames:\n      b:\n      - "THREE" # stale\n      - ........................88B6 # any\n      c: THREE\n',
    ],
    [
      "takes endpoints away and adds others",
      "- send: {from: a, hex: ONE}\n  expect:\n    frames:\n      a: [aabb] # gone\n      c:\n        # inside\n        - aabb\n    log: {lacks: x}\n",
      '- send: {from: a, hex: ONE}\n  expect:\n    frames:\n      # gone\n      # inside\n      b:\n        - "ONE"\n    log: {lacks: x}\n',
    ],
    [
      "changes the last list and adds an endpoint after it",
      "- send: {from: a, hex: THREE}\n  expect:\n    frames:\n      b:\n        - aabb # one\n",
      '- send: {from: a, hex: THREE}\n  expect:\n    frames:\n      b:\n        - "THREE"\n        - "THREE" # one\n      c:\n        - "THREE"\n',
    ],
    [
      "moves a comment out of a list that it replaces",
      "- send: {from: a, hex: ONE}\n  expect:\n    frames: {c: [aabb, # first\n      ccdd]}\n",
      '- send: {from: a, hex: ONE}\n  expect:\n    # first\n    frames: { b: ["ONE"] }\n',
    ],
    [
      "fills in an empty map",
      "- send: {from: a, hex: ONE}\n  expect: {frames: {}} # to do\n",
      '- send: {from: a, hex: ONE}\n  expect: {frames: { b: ["ONE"] }} # to do\n',
    ],
    [
      "writes out an alias, and leaves its anchor",
      "- send: {from: a, hex: NONE}\n  expect: {frames: &none {}}\n- send: {from: a, hex: ONE}\n  expect: {frames: *none}\n",
      '- send: {from: a, hex: NONE}\n  expect: {frames: &none {}}\n- send: {from: a, hex: ONE}\n  expect: {frames: { b: ["ONE"] }}\n',
    ],
  ])("%s", async (_, before, after) => {
    const file = save("lab.yaml", scenario(before));
    expect(await ovnlab(["run", file, "--update"])).toMatchObject({
      status: 0,
      stderr: "",
      stdout: expect.stringContaining("Updated the frames of 1 step"),
    });
    expect(readFileSync(file, "utf8")).toBe(scenario(after));
    expect((await ovnlab(["run", file, "--update"])).stdout).not.toContain("Updated");
  });

  test.each([
    ["another kind of expectation", "- send: {from: a, hex: ONE}\n  expect: dropped\n", ""],
    [
      "an expectation that other steps share",
      "- send: {from: a, hex: ONE}\n  expect: &same {frames: {}}\n- send: {from: a, hex: NONE}\n  expect: *same\n",
      "lab.yaml:10:3: warning: this step was not updated",
    ],
  ])("leaves %s to fail", async (_, steps, warning) => {
    const file = save("lab.yaml", scenario(steps));
    expect(await ovnlab(["run", file, "--update"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(warning),
    });
    expect(readFileSync(file, "utf8")).toBe(scenario(steps));
  });

  test.each([
    ["CRLF", (text: string) => Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["a byte-order mark", (text: string) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16", (text: string) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["big-endian UTF-16", (text: string) => Buffer.from(text, "utf16le").swap16()],
  ])("keeps %s, and the file's mode", async (_, encode) => {
    const step = "- send: {from: a, hex: NONE}\n";
    const file = save("encoded.yaml", encode(scenario(step)));
    chmodSync(file, 0o600);
    const { mode } = statSync(file);
    await ovnlab(["run", file, "--update"]);
    expect(readFileSync(file)).toEqual(encode(scenario(`${step}  expect:\n    frames: {}\n`)));
    expect(statSync(file).mode).toBe(mode);
  });
});
