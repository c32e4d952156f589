/** Times the built command from outside, as a user would. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writePcap } from "../datapath/capture/pcap-writer.ts";
import { toHex } from "../datapath/packet/codec.ts";
import { clusterText, datagram } from "./cluster.ts";
import { RATE_RUNS, time } from "./measure.ts";

export const LOAD: readonly Uint8Array[] = Array.from({ length: 1000 }, (_, at) => datagram(1, 2, 10, 40_000 + at));
const REPEATS = 2000;

/** The fastest of some runs. One whose expectations fail throws. */
export function timeRun(path: string, runs: number): number {
  // Node reads these certificates at every start.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const run = (): unknown => execFileSync(process.execPath, ["dist/ovnlab.cjs", "run", path], { env });
  return Math.min(...Array.from({ length: runs }, () => time(run)));
}

function timeStep(size: number, step: string, expect: string, runs: number): number {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-bench-"));
  try {
    writeFileSync(join(folder, "load.pcap"), writePcap(LOAD.map((frame) => ({ time: 0, frame }))));
    writeFileSync(join(folder, "lab.yaml"), `${clusterText(size)}steps:\n  - ${step}\n    expect: ${expect}\n`);
    return timeRun(join(folder, "lab.yaml"), runs);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function timeFirstFrame(size: number): number {
  return timeStep(size, `send: {from: p1_10, hex: "${toHex(datagram(1, 2))}"}`, "reachable", 1);
}

export function framesPerSecond(): number {
  const [once, many] = [1, 1 + REPEATS].map((repeat) => {
    const expect = `{delivered: {p2_10: ${repeat * LOAD.length}}}`;
    return timeStep(2, `replay: {from: p1_10, pcap: load.pcap, repeat: ${repeat}}`, expect, RATE_RUNS);
  });
  return (1000 * REPEATS * LOAD.length) / (many - once);
}
