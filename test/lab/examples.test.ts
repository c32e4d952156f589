import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadChecked } from "../../sim/cli/scenarios.ts";
import { runScenario } from "../../sim/lab/run.ts";
import { reportScenario } from "../../sim/report/text.ts";
import { projectPath, scenariosIn } from "../support/lab.ts";
import { hasTshark, tshark } from "../support/tools.ts";

const example = (name: string) => loadChecked(projectPath(`scenarios/${name}`));
const capturesOf = (name: string) => runScenario(example(`${name}.yaml`), { capture: true }).captures!;

test.each(scenariosIn("scenarios"))("the example %s passes without a warning", (name) => {
  const result = runScenario(example(name));
  expect(result.steps.some(({ step }) => step.expect)).toBe(true);
  expect(result.passed, reportScenario(result)).toBe(true);
  expect(result.warnings).toEqual([]);
});

test.each(readdirSync(projectPath("pcaps")))("pcaps/%s is current: if not, run scripts/pcaps.mjs", (name) => {
  const captures = capturesOf(name);
  expect(readdirSync(projectPath(`pcaps/${name}`)).sort()).toEqual([...captures.keys()].sort());
  for (const [file, bytes] of captures) {
    expect(readFileSync(projectPath(`pcaps/${name}/${file}`)).equals(bytes), file).toBe(true);
  }
});

const FAULTS = "_ws.malformed || _ws.expert.severity == error || _ws.expert.group == Checksum";

test.skipIf(!hasTshark)("tshark decodes each kind of tunnel down to the inner TCP", () => {
  const underlay = capturesOf("tunnels").get("underlay.pcap")!;
  const fields = ["frame.protocols", "tcp.checksum.status"].flatMap((field) => ["-e", field]);
  const lines = tshark(underlay, ["-Y", "tcp.port == 7", "-T", "fields", ...fields]).split(/\r?\n/);
  for (const tunnel of ["geneve", "stt", "vxlan"]) {
    // Three segments open the connection, two carry data and three close it. A status of 1 is a good checksum.
    const decoded = lines.filter((line) => new RegExp(`:${tunnel}:eth:ethertype:ip:tcp.*\\t1$`).test(line));
    expect(decoded.length, tunnel).toBeGreaterThanOrEqual(8);
  }
  // tshark's STT dissector takes every checksum but zero for wrong, so its TCP dissector checks those.
  expect(tshark(underlay, ["-o", "stt.check_checksum:FALSE", "-Y", FAULTS])).toBe("");
  const asTcp = ["-o", "ip.try_heuristic_first:FALSE", "-Y", "tcp.port == 7471", "-T", "fields"];
  expect(tshark(underlay, [...asTcp, "-e", "tcp.checksum.status"])).toMatch(/^(1\r?\n){8,}$/);
});

test.skipIf(!hasTshark)("tshark finds no fault in what a guest sends and receives, over IPv4 and IPv6", () => {
  const capture = capturesOf("two-routers").get("e1.pcap")!;
  expect(tshark(capture, ["-Y", "ipv6 && tcp"]).trim().split("\n")).toHaveLength(8);
  expect(tshark(capture, ["-Y", `${FAULTS} || tcp.analysis.flags`])).toBe("");
});
