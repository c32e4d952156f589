/** Files of flows and groups, as people write them or save them from a terminal. */
import type { Input, Request } from "./request.ts";

const REPLY_HEADER = /^(?:OFP|NX)S?T_[A-Z_]+ reply\b/;
/** The command that made the dump, or a prompt that waits for the next. */
const SHELL_LINE = /\bovs-ofctl\s|^\S+(?: \S+)?[$#%>]$|^[$%>]$/;

function withoutComment(line: string): string {
  for (const found of line.matchAll(/"[^"]*"|#/g)) if (found[0] === "#") return line.slice(0, found.index);
  return line;
}

export function readLines(request: Request, file: string): Input[] {
  const lines = request.context.readFile(file).split(/\r?\n/);
  return lines.flatMap((line, index) => {
    const text = withoutComment(line).trim();
    const isShell = !text.includes("actions=") && SHELL_LINE.test(line.trim());
    if (text === "" || isShell || REPLY_HEADER.test(text)) return [];
    return { text, source: { file, line: index + 1, column: line.length - line.trimStart().length + 1 } };
  });
}

/** Splits off a leading word that says what to do with the line, if it is one of `verbs`. */
export function splitVerb<const Verb extends string>(input: Input, verbs: readonly Verb[]): [Verb | undefined, Input] {
  const word = /^\w+(?=[\s,]|$)/.exec(input.text)?.[0];
  const verb = verbs.find((candidate) => candidate === word);
  // Blanks take its place, so that columns stay right.
  return [verb, verb ? { ...input, text: " ".repeat(verb.length) + input.text.slice(verb.length) } : input];
}
