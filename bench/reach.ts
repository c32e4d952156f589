import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { lint } from "../sim/analysis/lint/lint.ts";
import { buildCluster, clusterText } from "./cluster.ts";
import { type Figures, peakMegabytes, time } from "./measure.ts";

/**
 * The built command, on all pairs of 500 ports and from each to 10 VIPs. The ACLs let every pair converse over UDP,
 * and only those of one group over TCP.
 */
export function allPairs(protocol: "tcp" | "udp"): Figures {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  try {
    const file = join(folder, "cluster.yaml");
    writeFileSync(file, clusterText(10));
    const words = [
      "dist/ovnlab.cjs",
      "reach",
      file,
      "--json",
      "--services",
      protocol === "tcp" ? "tcp/443" : "udp/5000",
    ];
    const began = performance.now();
    const output = execFileSync(process.execPath, words, { encoding: "utf8", maxBuffer: Infinity });
    const all = performance.now() - began;
    const { probes } = JSON.parse(output) as { probes: { results: (string | null)[][] }[] };
    const results = probes.flatMap((probe) => probe.results.flat()).filter(Boolean);
    const reachable = results.filter((result) => result === "reachable").length;
    if (reachable !== 500 * (protocol === "tcp" ? 24 : 499)) throw new Error(`${reachable} pairs were reachable`);
    return { all, conversations: results.length, reachable };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The checks alone, in a lab that is already built. */
export function lintCluster(size: number): Figures {
  const { scenario, network } = buildCluster(clusterText(size));
  const checks = time(() => {
    if (lint(scenario, network).length > 0) throw new Error("lint has findings in a sound network");
  });
  return { checks, megabytes: peakMegabytes() };
}
