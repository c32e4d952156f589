/** Loading a large southbound database: that of a cloud, with its logical flows, as one compacted file. */
import { statSync, writeFileSync } from "node:fs";
import { Lab } from "../sim/lab/lab.ts";
import { formatDatabase } from "../topology/ovsdb/files/write.ts";
import { parseScenario } from "../topology/scenario/load.ts";
import { readScenarioText } from "../topology/scenario/saved/open.ts";
import { buildCluster, clusterText } from "./cluster.ts";
import { type Figures, peakMegabytes, time } from "./measure.ts";

export function saveCluster(size: number, file: string): void {
  writeFileSync(file, formatDatabase(buildCluster(clusterText(size)).network.sb.untyped));
}

export function loadSaved(file: string): Figures {
  const first = time(() => {
    const lab = Lab.build(parseScenario(readScenarioText(file), file));
    const { verdict } = lab.runStep({ kind: "udp", from: { text: "p1_10" }, to: { text: "p2_10" }, port: 5000 });
    if (verdict !== "reachable") throw new Error(`the saved cloud's first conversation is ${verdict}`);
  });
  return { first, megabytes: peakMegabytes(), fileMegabytes: statSync(file).size / 2 ** 20 };
}
