import { readFileSync } from "node:fs";
import { test } from "vitest";
import { readCapture } from "../../datapath/capture/reader.ts";
import { fromHex, toHex } from "../../datapath/packet/codec.ts";
import { loadChecked } from "../../sim/cli/scenarios.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { frameJson, frameLines } from "../../sim/report/frames.ts";
import { parseDatabase } from "../../topology/ovsdb/files/read.ts";
import { fileOf, recorded, recordsIn } from "../import/support.ts";
import { scratch } from "../support/cli.ts";
import { projectPath } from "../support/lab.ts";
import { readText, report } from "./corpus.ts";
import { expectBothOutcomes, fuzz, type Round } from "./fuzz.ts";
import { mutate, mutateBytes, oddWord } from "./mutate.ts";

const { save } = scratch();

/** A section, an interface with a time resolution, an enhanced packet and a simple one. */
const PCAPNG = fromHex(
  "0a0d0d0a1c0000004d3c2b1a01000000ffffffffffffffff1c000000" +
    "010000001c000000010000000000000009000100090000001c000000" +
    "06000000300000000000000001000000000000001000000010000000ffffffffffff0a00000000010806000130000000" +
    "030000002000000010000000ffffffffffff0a00000000010800450020000000",
);

test("a capture gives frames or an input error", () => {
  const pcaps = ["dhcp/laptop", "tunnels/underlay"].map((name) => readFileSync(projectPath(`pcaps/${name}.pcap`)));
  const totals = fuzz(300, (round) => {
    const file = mutateBytes(round, round.oneIn(2) ? PCAPNG : round.pick(pcaps).subarray(0, round.pick([150, 1500])));
    for (const frame of round.attempt(toHex(file), () => readCapture(file, () => undefined)) ?? []) {
      frameLines(frame, { start: 0, fields: true, names: undefined });
      JSON.stringify(frameJson(frame, undefined));
    }
  });
  expectBothOutcomes(totals);
});

const DATABASES = [
  "import-nb/files/load-balancer-hairpin.log.db",
  "import-nb/files/floating-ip-distributed.compacted.db",
  "import-nb/files/dhcpv4.backup.db",
  "import-nb/files/mac-binding.clustered.db",
  "import-sb/files/reject.backup.db",
  "import-sb/files/port-security-ipv4.clustered.db",
].map((name) => ({ name, text: recorded(name) }));

/** Replaces or removes one value, at any depth, and says which. */
function editJson(round: Round, records: object[]): string {
  let [owner, key, path]: [any, string, string] = [records, `${round.below(records.length)}`, ""];
  const isParent = (value: unknown) => typeof value === "object" && Object.keys(value ?? {}).length > 0;
  while (isParent(owner[key]) && (path === "" || !round.oneIn(10))) {
    [owner, key, path] = [owner[key], round.pick(Object.keys(owner[key])), `${path}/${key}`];
  }
  const old = owner[key];
  const others = [undefined, null, true, -1, 1.5, 1e30, [], {}, ["set", []], ["map", [[1]]], ["uuid", "x"], [old]];
  const alike = typeof old === "string" ? mutate(round, old, [old]) : round.pick(Object.values(owner));
  owner[key] = round.pick([round.pick(others), oddWord(round), ["set", [old, alike]], alike, alike]);
  if (round.oneIn(10))
    Object.defineProperty(owner, "__proto__", { value: old, enumerable: true, writable: true, configurable: true });
  return `${path}/${key} = ${JSON.stringify(owner[key])}`;
}

test("a database file with true checksums runs or gives an input error", () => {
  const totals = fuzz(60, (round) => {
    const { name, text } = round.pick(DATABASES);
    const records = recordsIn(text);
    const edits = Array.from({ length: 1 + round.below(2) }, () => editJson(round, records));
    const file = save("edited.db", fileOf(records, name.includes("clustered") ? "CLUSTER" : "JSON"));
    round.attempt(`${name}: ${edits.join(", ")}`, () => {
      const lab = Lab.build(loadChecked(file), { keepTraces: true });
      const [from, to] = Array.from(lab.network.endpoints.keys(), (port) => ({ text: port }));
      if (to) report(lab.runStep({ kind: "ping", from, to }));
    });
  });
  expectBothOutcomes(totals);
});

test("a database file with changed bytes is read or gives an input error", () => {
  const totals = fuzz(100, (round) => {
    const { name, text } = round.pick(DATABASES.slice(0, 4));
    round.attempt(name, () => parseDatabase(Buffer.from(mutateBytes(round, Buffer.from(text))), name));
  });
  expectBothOutcomes(totals);
});

test("a dump of flows is loaded or gives an input error", () => {
  const dump = readText("test/cases/import-flows/files/stateful.hv1.flows.txt").split("\n");
  const scenario = save("dump.yaml", "chassis: {hv1: {vsctl: add-br br0, ofctl: add-flows br0 dump.txt}}");
  const totals = fuzz(60, (round) => {
    const lines = [dump[0], ...Array.from({ length: 4 }, () => round.pick(dump))];
    const at = round.below(lines.length);
    save("dump.txt", lines.with(at, mutate(round, lines[at], dump)).join("\n"));
    round.attempt(readFileSync(scenario.replace(/yaml$/, "txt"), "utf8"), () =>
      Lab.build(loadChecked(scenario)).command("ofctl", "hv1", ["dump-flows", "br0"]),
    );
  });
  expectBothOutcomes(totals);
});
