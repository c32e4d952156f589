import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, sep } from "node:path";
import { afterAll } from "vitest";
import { main } from "../../sim/cli/main.ts";

/** A folder for one test file, and the command line run in it. */
export function workspace() {
  const folder = mkdtempSync(join(tmpdir(), "ovnlab-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  return {
    path,
    save(name: string, text: string): string {
      writeFileSync(path(name), text);
      return path(name);
    },
    async ovnlab(...argv: string[]) {
      const printed = { stdout: "", stderr: "" };
      const output = (name) => ({
        isTerminal: false,
        write: (text) => (printed[name] += text.replaceAll(folder + sep, "")),
      });
      const status = await main(argv, { stdout: output("stdout"), stderr: output("stderr"), env: {}, now: () => 0 });
      return { status, ...printed };
    },
  };
}
