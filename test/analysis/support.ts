import { join } from "node:path";
import { scratch } from "../support/cli.ts";

/** A scratch folder, with a command line that takes its words one by one. */
export function workspace() {
  const { folder, save, build, ovnlab } = scratch();
  return { save, build, path: (name: string) => join(folder, name), ovnlab: (...argv: string[]) => ovnlab(argv) };
}
