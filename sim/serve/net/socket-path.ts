import { closeSync, openSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";

/** The shortest limit among the systems that Node runs on. Node cuts a longer name short in silence. */
const MAX_NAME_BYTES = 103;

export interface SocketName {
  readonly name: string;
  /** Call it once the name is no longer in use. */
  readonly release: () => void;
}

/** What to call a socket in a system call. Linux can reach a deep folder through a descriptor. */
export function socketName(path: string): SocketName {
  const { platform } = process;
  if (platform === "win32") return { name: `\\\\.\\pipe\\${resolve(path).replace(/[\\/]/g, "")}`, release() {} };
  if (Buffer.byteLength(path) <= MAX_NAME_BYTES) return { name: path, release() {} };
  if (platform === "linux") {
    const folder = openSync(dirname(path), "r");
    const name = `/proc/self/fd/${folder}/${basename(path)}`;
    if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return { name, release: () => closeSync(folder) };
    closeSync(folder);
  }
  throw new InputError(`the path ${path} is too long for a socket`, { hint: `Keep it to ${MAX_NAME_BYTES} bytes.` });
}
