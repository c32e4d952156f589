/** The bundle's entry: the command line, joined to a real process. */

import { fstatSync, writeSync } from "node:fs";
import { InputError } from "../../datapath/base/errors.ts";
import type { Output } from "./io.ts";
import { main } from "./main.ts";

export { main };

const PIPE_RETRY_MILLISECONDS = 2;

export async function start(): Promise<void> {
  const stdout = openOutput(1, () => process.stdout);
  const stderr = openOutput(2, () => process.stderr);
  const program = require.main?.filename;
  process.exitCode = await main(process.argv.slice(2), { stdout, stderr, env: process.env, program, now: Date.now });
  // Left to end by itself, Node first waits for a garbage collection that nobody needs.
  if (!stdout.isTerminal && !stderr.isTerminal && process.getActiveResourcesInfo().length === 0) process.exit();
}

/** For the launcher, when the part of the program that it loads late is not of this build. */
export function refuseOtherBuild(): never {
  throw new InputError("ovnlab has been rebuilt or upgraded since it started", { hint: "Run the command again." });
}

/** Node's streams take milliseconds to load, so only a terminal gets one. */
function openOutput(descriptor: number, stream: () => NodeJS.WriteStream): Output {
  if (fstatSync(descriptor).isCharacterDevice() && stream().isTTY) {
    return { isTerminal: true, write: (text) => void stream().write(text) };
  }
  return { isTerminal: false, write: (text) => writeAll(descriptor, Buffer.from(text)) };
}

function writeAll(descriptor: number, bytes: Buffer): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // A reader such as `head` has seen enough. The run goes on, so that its status and files are still right.
      if (code === "EPIPE" || code === "EOF" || code === "ECONNRESET") return;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PIPE_RETRY_MILLISECONDS);
    }
  }
}
