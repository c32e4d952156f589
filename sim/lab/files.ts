import { readFileSync, statSync } from "node:fs";
import { InputError } from "../../datapath/base/errors.ts";

/** The largest capture or flow file that a scenario may name. */
export const MAX_INPUT_BYTES: number = 1024 * 1024 * 1024;

/** Reads a file that a scenario names. A device or a pipe is refused, because it may never end. */
export function readInput(path: string): Uint8Array {
  const fault = (text: string): InputError =>
    new InputError(`cannot read ${JSON.stringify(path)}: ${text}`, {
      hint: "File names are relative to the scenario.",
    });
  try {
    const status = statSync(path);
    if (!status.isFile()) throw fault("it is not a regular file");
    if (status.size > MAX_INPUT_BYTES) throw fault(`it is larger than ${MAX_INPUT_BYTES >> 20} MiB`);
    const { buffer, byteOffset, length } = readFileSync(path);
    return new Uint8Array(buffer, byteOffset, length);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code, message } = error as NodeJS.ErrnoException;
    throw fault(code === "ENOENT" ? "there is no such file" : message);
  }
}
