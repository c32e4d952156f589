/** `run --watch`. It polls, which alone works alike for editors that save by renaming, new folders and shared disks. */

import { setTimeout } from "node:timers/promises";
import { InputError } from "../../../datapath/base/errors.ts";
import { filesMentionedBy, stampOf } from "../../lab/mentioned-files.ts";
import { counted } from "../../trace/terminal.ts";
import { printError } from "../diagnostics.ts";
import { selectFiles } from "../files.ts";
import type { Io } from "../io.ts";
import { runFiles } from "./run-files.ts";
import type { Settings } from "./settings.ts";

const POLL_MILLISECONDS = 150;
/** With many files, polling pauses this many times as long as it took. */
const IDLE_RATIO = 10;

/** The stamp of a scenario, and of each file that it may read. */
type Inputs = ReadonlyMap<string, string | undefined>;

/** Ends only with the process. */
export async function watch(operands: readonly string[], settings: Settings, io: Io): Promise<never> {
  const inputs = new Map<string, Inputs>();
  for (let files = selectFiles(operands); ;) {
    const start = io.now();
    if (inputs.size > 0) files = orElse(() => selectFiles(operands), files);
    const changed = new Set(files.filter((file) => hasChanged(inputs.get(file))));
    const pause = Math.max(POLL_MILLISECONDS, IDLE_RATIO * (io.now() - start));
    if (changed.size > 0) {
      // Stamps are taken first, so that a save during the run causes another.
      for (const file of changed) inputs.set(file, inputsOf(file));
      await runFiles(files, settings, io, changed).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        printError(error, io);
      });
      io.stdout.write(`Watching ${counted(files.length, "file")}. Press Ctrl-C to stop.\n\n`);
    }
    await setTimeout(pause);
  }
}

function inputsOf(file: string): Inputs {
  const own = stampOf(file);
  const mentioned = orElse(() => filesMentionedBy(file), []);
  return new Map([[file, own], ...mentioned.map((path) => [path, stampOf(path)] as const)]);
}

function hasChanged(inputs: Inputs | undefined): boolean {
  return !inputs || [...inputs].some(([path, stamp]) => stampOf(path) !== stamp);
}

/** A file may be missing for a moment while it is saved. If it stays so, running it says that. */
function orElse<T>(read: () => T, fallback: T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return fallback;
    throw error;
  }
}
