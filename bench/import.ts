/** Loading a large southbound database: that of a cloud, with its logical flows, as one compacted file. */
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Lab } from "../sim/lab/lab.ts";
import { formatDatabase } from "../topology/ovsdb/files/write.ts";
import { parseScenario } from "../topology/scenario/load.ts";
import { readScenarioText } from "../topology/scenario/saved/open.ts";
import { buildCluster, clusterText } from "./cluster.ts";
import { type Figures, peakMegabytes, time } from "./measure.ts";

/** The file's name goes in the environment, for the process that `measure` starts. */
export function withSavedCluster(size: number, measure: () => Figures): Figures {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-bench-"));
  try {
    process.env.OVNLAB_BENCH_DATABASE = join(folder, "ovnsb_db.db");
    writeFileSync(
      process.env.OVNLAB_BENCH_DATABASE,
      formatDatabase(buildCluster(clusterText(size)).network.sb.untyped),
    );
    return measure();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function loadSaved(): Figures {
  const file = process.env.OVNLAB_BENCH_DATABASE ?? "";
  const first = time(() => {
    const lab = Lab.build(parseScenario(readScenarioText(file), file));
    const { verdict } = lab.runStep({ kind: "udp", from: { text: "p1_10" }, to: { text: "p2_10" }, port: 5000 });
    if (verdict !== "reachable") throw new Error(`the saved cloud's first conversation is ${verdict}`);
  });
  return { first, megabytes: peakMegabytes(), fileMegabytes: statSync(file).size / 2 ** 20 };
}
