import { InputError, type Warning } from "../../datapath/base/errors.ts";
import { document } from "../../topology/scenario/format/document.ts";
import { Reading } from "../../topology/scenario/reading.ts";
import type { Step } from "../../topology/scenario/scenario.ts";
import { normalizeText } from "../../topology/scenario/text-file.ts";
import { readFully } from "../../topology/scenario/yaml/full-reader.ts";
import { readQuickly } from "../../topology/scenario/yaml/quick-reader.ts";

export interface Script {
  readonly name: string;
  readonly steps: readonly Step[];
  /** Says that the file also describes a network. */
  readonly unused: Warning | undefined;
}

/** Reads a scenario for its steps alone. The names in them are for the running lab to check. */
export function parseScript(written: string, file: string): Script {
  const text = normalizeText(written);
  const root = readQuickly(text, file) ?? readFully(text, file);
  const { name = file, steps = [] } = root.kind === "empty" ? {} : document.read(root, new Reading(text, undefined));
  if (root.kind !== "mapping" || steps.length === 0) {
    throw new InputError("there are no steps to run", { hint: 'List them under "steps".', source: root.source });
  }
  const others = [...root.entries.values()].filter(({ key }) => key.text !== "name" && key.text !== "steps");
  const unused = others.at(0) && {
    message: `only the steps run on a served lab, so ${others.map(({ key }) => key.text).join(", ")} had no effect`,
    source: others[0].key.source,
  };
  return { name, steps, unused };
}
