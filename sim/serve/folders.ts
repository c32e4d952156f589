import { mkdirSync, rmdirSync } from "node:fs";
import { withFile } from "../../topology/scenario/text-file.ts";

export const CONTROL_SOCKET = "ovnlab.sock";

/** Whether the name stays within its folder. */
export function isFileName(name: string): boolean {
  return /^[^/\\\0]+$/.test(name) && name !== "." && name !== "..";
}

/** The folders that a server makes, private to the user. */
export class Folders {
  private readonly made: string[] = [];

  make(path: string): void {
    if (withFile("write", path, () => mkdirSync(path, { recursive: true, mode: 0o700 }))) this.made.unshift(path);
  }

  removeEmpty(): void {
    for (const path of this.made.splice(0)) {
      try {
        rmdirSync(path);
      } catch {
        // It holds saved databases, or somebody's own files.
      }
    }
  }
}
