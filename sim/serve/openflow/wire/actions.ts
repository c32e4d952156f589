/** A flow's actions, in and out. */
import type { Action } from "../../../../datapath/openflow/action.ts";
import type { Match } from "../../../../datapath/openflow/match.ts";
import { parseActions } from "../../../../datapath/openflow/parse-actions.ts";
import { Cursor } from "./bytes.ts";
import { checked } from "./checked.ts";
import { instructionsBytes, readInstructionTexts } from "./instructions.ts";
import type { Dialect } from "./oxm.ts";
import { Version } from "./protocol.ts";
import { readActionTexts } from "./read-actions.ts";
import { actionsBytes } from "./write-actions.ts";

/** The switch holds one form of the many that mean the same. A client gets back the form that it sent. */
const originals = new WeakMap<readonly Action[], { readonly version: number; readonly bytes: Buffer }>();

function parse(texts: readonly string[], { version, tlvMap }: Dialect, match?: Match): Action[] {
  const options = { tlvMap, openFlow10: version === Version.of10 };
  return checked("badArgument", () => parseActions(texts.join(","), options, match), "inconsistent");
}

export function readActions(list: Cursor, dialect: Dialect): Action[] {
  return parse(readActionTexts(list, dialect), dialect);
}

/** Reads the rest of a message: instructions, or in OpenFlow 1.0 plain actions. */
export function readFlowActions(message: Cursor, dialect: Dialect, match: Match): Action[] {
  const { version } = dialect;
  const bytes = Buffer.from(message.bytes());
  const read = version === Version.of10 ? readActionTexts : readInstructionTexts;
  const actions = parse(read(new Cursor(bytes), dialect), dialect, match);
  originals.set(actions, { version, bytes });
  return actions;
}

export function flowActionsBytes(actions: readonly Action[], version: number): Buffer {
  const original = originals.get(actions);
  if (original?.version === version) return original.bytes;
  return version === Version.of10 ? actionsBytes(actions, version) : instructionsBytes(actions, version);
}
