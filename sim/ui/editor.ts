import { spawnSync } from "node:child_process";
import { parse, resolve } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import type { Io } from "../cli/io.ts";
import type { SourceLine } from "./model/sources.ts";

/** Those that open at the line given as `+N`. */
const TAKE_A_LINE = /^(?:n?vim?|nano|pico|emacs(?:client)?|micro|joe|mg|kak|gedit|editor)$/;
const FALLBACKS = process.platform === "win32" ? ["notepad"] : ["nano", "vi"];

/** An editor such as `code` is a .cmd file, which only cmd.exe runs. The variable keeps a % in the name as it is. */
function runBatchFile(command: string, path: string): boolean {
  const env = { ...process.env, OVNLAB_FILE: path };
  return spawnSync(`${command} "%OVNLAB_FILE%"`, { shell: true, stdio: "inherit", env }).status === 0;
}

/** Runs the user's editor in this terminal, and waits for it. */
export function runEditor({ file, line }: SourceLine, env: Io["env"]): void {
  const chosen = env.VISUAL?.trim() || env.EDITOR?.trim();
  for (const command of chosen ? [chosen] : FALLBACKS) {
    const words = [...command.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)].map((word) => word[1] ?? word[2] ?? word[0]);
    const [program, ...options] = words;
    const position = TAKE_A_LINE.test(parse(program).name) ? [`+${line}`] : [];
    // An absolute name cannot be taken for an option.
    if (!spawnSync(program, [...options, ...position, resolve(file)], { stdio: "inherit" }).error) return;
    if (process.platform === "win32" && runBatchFile(command, resolve(file))) return;
  }
  throw new InputError(`cannot start ${chosen ?? "an editor"}`, { hint: "Set EDITOR, or edit the file elsewhere." });
}
