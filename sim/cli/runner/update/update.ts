/** `run --update`: makes the `expect.frames` of a file's send steps say what arrived. */

import { readFileSync, statSync } from "node:fs";
import { InputError, type Warning } from "../../../../datapath/base/errors.ts";
import { toHex } from "../../../../datapath/packet/codec.ts";
import { parseScenario } from "../../../../topology/scenario/load.ts";
import { readTextFile, withFile } from "../../../../topology/scenario/text-file.ts";
import { frameMismatches } from "../../../lab/frame-match.ts";
import type { ScenarioResult, StepResult } from "../../../lab/result.ts";
import { writeAtomically } from "../../files.ts";
import { FramesEditor, type Frames } from "./frames-editor.ts";

export function updateFrames({ file, steps }: ScenarioResult): { updated: number; warnings: Warning[] } {
  const stale = [...steps.entries()].filter(([, step]) => isStale(step));
  if (stale.length === 0) return { updated: 0, warnings: [] };
  const bytes = withFile("read", file, () => (statSync(file).isFile() ? readFileSync(file) : undefined));
  if (!bytes) throw new InputError(`cannot update ${file}: it is not a regular file`);
  const text = readTextFile(file);
  const editor = new FramesEditor(text);
  const warnings: Warning[] = [];
  const edited = stale.filter(([index, result]) => {
    if (editor.setFrames(index, framesToExpect(result))) return true;
    const message = "this step was not updated, because it shares its expectation through an anchor";
    warnings.push({ message, hint: "Write the expectation out in the step.", source: result.step.source });
    return false;
  });
  if (edited.length === 0) return { updated: 0, warnings };
  const newText = editor.toString();
  checkEdits(newText, file, edited);
  writeAtomically(file, encodeLike(bytes, newText));
  return { updated: edited.length, warnings };
}

/** A step that expects something other than frames is left to say just that. */
function isStale({ step: { kind, expect }, frames = new Map() }: StepResult): boolean {
  return kind === "send" && (!expect || (!!expect.frames && frameMismatches(expect.frames, frames).length > 0));
}

/** The patterns that still fit a frame stay where they are, wildcards and all. */
function framesToExpect({ step, frames = new Map() }: StepResult): Frames {
  return new Map(
    [...frames].map(([endpoint, arrived]: [string, readonly Uint8Array[]]) => {
      const unclaimed = arrived.map(toHex);
      const kept = (step.expect?.frames?.get(endpoint) ?? []).map((pattern) => {
        const fits = (hex: string): boolean =>
          hex.length === pattern.length && pattern.split("").every((digit, at) => digit === "." || digit === hex[at]);
        const index = unclaimed.findIndex(fits);
        if (index >= 0) unclaimed.splice(index, 1);
        return index >= 0 ? pattern : undefined;
      });
      return [endpoint, [...kept.flatMap((pattern) => pattern ?? unclaimed.shift() ?? []), ...unclaimed]];
    }),
  );
}

/** The file is left alone unless its new text reads back as it should. */
function checkEdits(text: string, file: string, edited: readonly (readonly [number, StepResult])[]): void {
  try {
    const { steps } = parseScenario(text, file);
    const holds = ([index, { frames = new Map() }]: readonly [number, StepResult]): boolean => {
      const expected = steps.at(index)?.expect?.frames;
      return expected !== undefined && frameMismatches(expected, frames).length === 0;
    };
    if (edited.every(holds)) return;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  throw new InputError(`cannot update ${file} without changing its meaning, so it is left as it was`, {
    hint: "Write its send steps and their expectations as plain maps, with one key a line.",
  });
}

/** In the encoding of the old file, with its byte-order mark and its line ends. */
function encodeLike(old: Buffer, text: string): Buffer {
  const isBigEndian = old[0] === 0xfe || old[0] === 0;
  const encoding = isBigEndian || old[0] === 0xff || old[1] === 0 ? "utf16le" : "utf8";
  const oldText = (isBigEndian ? Buffer.from(old).swap16() : old).toString(encoding);
  const mark = oldText.startsWith("\ufeff") ? "\ufeff" : "";
  const bytes = Buffer.from(mark + text.replaceAll("\n", /\r\n?|\n/.exec(oldText)?.[0] ?? "\n"), encoding);
  return isBigEndian ? bytes.swap16() : bytes;
}
