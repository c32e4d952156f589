/**
 * Node 20 has no optimiser between its baseline and its best, which inlines so much that a run of a second or two is
 * over before its code is ready. Less inlining costs a long replay a twentieth of its speed.
 * Later versions need no help, and have other flags.
 */

const NODE_20_FLAGS = [
  "--baseline-batch-compilation-threshold=0",
  "--interrupt-budget=200000",
  "--max-inlined-bytecode-size-cumulative=200",
  "--semi-space-growth-factor=16",
].join(" ");
/** A run with less to read is over before any of it matters. */
const WORTHWHILE_BYTES = 50_000;

export function wantsTuning(bytes: number): boolean {
  return process.versions.v8.startsWith("11.3.") && bytes >= WORTHWHILE_BYTES;
}

/** Only for a process of our own, and only once each thread has its code cache, which V8 refuses under other flags. */
export function tuneEngine(): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(NODE_20_FLAGS);
}
