import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { NETWORK, scratch } from "../../support/cli.ts";
import { codeBlocks } from "../../support/docs.ts";

const { folder, save, ovnlab } = scratch();
const [github, gitlab] = codeBlocks("docs/ci.md", "yaml").map((text) => parse(text));

test.each([
  ["GitHub", github.jobs.scenarios.steps.at(-2).run, github.jobs.scenarios.steps.at(-1).with.path],
  ["GitLab", gitlab.scenarios.script.at(-1), gitlab.scenarios.artifacts.paths[0]],
])("the manual's job for %s leaves what it uploads", async (name, line: string, uploaded: string) => {
  save(`${name}/network/a.yaml`, NETWORK);
  save(`${name}/network/b.yaml`, `${NETWORK}steps:\n- ping: {from: a, to: b}\n  expect: dropped\n`);
  const words = line
    .replace(/\$\{\{.*?}}|\$CI_NODE_\w+/g, "2")
    .split(" ")
    .slice(2);
  const argv = words.map((word) => (/^(?:network|results)/.test(word) ? join(folder, name, word) : word));
  expect((await ovnlab(argv)).status).toBe(1);
  expect(readFileSync(join(folder, name, uploaded, "junit.xml"), "utf8")).toContain('tests="1" failures="1"');
  expect(existsSync(join(folder, name, uploaded, "b", "underlay.pcap"))).toBe(true);
});
