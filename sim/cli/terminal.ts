import type { Io } from "./io.ts";

/** Whether there is a screen to draw on and a keyboard to read. */
export function hasTerminal({ stdout, env }: Io): boolean {
  return stdout.isTerminal && env.TERM !== "dumb" && process.stdin.isTTY;
}
