/** Files of flows and groups, as people write them or save them from a terminal. */
import { stripVTControlCharacters } from "node:util";
import { checkHeap } from "../../../datapath/base/heap.ts";
import type { Input, Request } from "./request.ts";

interface FlowFile {
  readonly lines: readonly Input[];
  /** Whether a switch printed it. Then it has no typing mistakes, and what cannot be read is only not understood. */
  readonly isDump: boolean;
}

const REPLY_HEADER = /^(?:OFP|NX)S?T_[A-Z_]+ reply\b/;
/** The command that made the dump, or a prompt that waits for the next. */
const SHELL_LINE = /\bovs-(?:ofctl|appctl)(?:\.exe)?\s|^\S+(?: \S+)?[$#%>](?: exit)?$|^[$%>]$/;
const RECORD = /\bactions?\s?=|^group_id=/;
/** A piece of a flow. A line that has one is never taken for a title. */
const PIECE = /\w[=(]\S|->/;
/** The table of ovs-vswitchd's own hidden flows, which bridge/dump-flows shows. */
const INTERNAL = /^table_id=254,/;

function withoutComment(line: string): string {
  for (const found of line.matchAll(/"[^"]*"|#/g)) if (found[0] === "#") return line.slice(0, found.index);
  return line;
}

export function splitFlowFile(contents: string, file: string): FlowFile {
  const written = (contents.includes("\x1b") ? stripVTControlCharacters(contents) : contents).split(/\r?\n/);
  const lines: Input[] = [];
  let isDump = false;
  let isTitled = true;
  for (const [index, line] of written.entries()) {
    checkHeap();
    const text = withoutComment(line).trim();
    const isRecord = RECORD.test(text);
    const isHeader = REPLY_HEADER.test(text) || (!isRecord && SHELL_LINE.test(line.trim()));
    isDump ||= (isHeader && /reply|dump-/.test(line)) || text.includes("duration=");
    // A title stands at the top, or after a gap. Elsewhere such a line is more likely the end of one that was wrapped.
    if (text === "" || isHeader) isTitled = true;
    else if (INTERNAL.test(text)) continue;
    else if (isRecord || !isTitled || PIECE.test(text) || /^(?:add|modify|delete)\b/.test(text)) {
      const column = line.length - line.trimStart().length + 1;
      lines.push({ text: text.replace(/^table_id=/, "   table="), source: { file, line: index + 1, column } });
      isTitled = false;
    } else lines.push({ text, source: { file, line: index + 1 } });
  }
  const records = lines.filter(({ source }) => source?.column !== undefined);
  // With --no-stats, all that marks a dump is the one space that starts each line.
  isDump ||= records.length > 0 && records.every(({ source }) => source?.column === 2);
  return { lines: isDump ? records : lines, isDump };
}

export function readFlowFile({ context, args: [{ text: name }] }: Request): FlowFile {
  return splitFlowFile(context.readFile(name), context.pathOf?.(name) ?? name);
}

/** Splits off a leading word that says what to do with the line, if it is one of `verbs`. */
export function splitVerb<const Verb extends string>(input: Input, verbs: readonly Verb[]): [Verb | undefined, Input] {
  const word = /^\w+(?=[\s,]|$)/.exec(input.text)?.[0];
  const verb = verbs.find((candidate) => candidate === word);
  // Blanks take its place, so that columns stay right.
  return [verb, verb ? { ...input, text: " ".repeat(verb.length) + input.text.slice(verb.length) } : input];
}
