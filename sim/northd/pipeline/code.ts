/** Builds the text of matches and actions so that no name can change their meaning. */

declare const isCode: unique symbol;

/** Text in the logical flow languages. A plain string is not one, so it cannot be put into a template by mistake. */
export type Code = string & { readonly [isCode]: true };

/** Something with `text` is spliced in, something with a `name` is quoted, and a list becomes a set. */
type Part = Code | number | { readonly text: Code } | { readonly name: string } | readonly Part[];

function render(part: Part): string {
  if (typeof part !== "object") return `${part}`;
  if ("text" in part) return part.text;
  if ("name" in part) return quoted(part.name);
  return part.length === 1 ? render(part[0]) : `{${part.map(render).join(", ")}}`;
}

export function match(literals: TemplateStringsArray, ...parts: Part[]): Code {
  let text = literals[0];
  for (let index = 0; index < parts.length; index++) text += render(parts[index]) + literals[index + 1];
  return text as Code;
}

export const actions = match;

export function quoted(text: string): Code {
  return JSON.stringify(text) as Code;
}

/** Text that has been validated, or that its author wrote as code, such as an ACL's match. */
export function verbatim(text: string): Code {
  return text as Code;
}

type Optional = Code | false | undefined;

export function joined(separator: string, parts: readonly Optional[]): Code {
  return parts.filter((part) => part).join(separator) as Code;
}

/** The conjunction of the conditions that are present. */
export function all(...conditions: Optional[]): Code {
  return joined(" && ", conditions);
}

/** The actions that are present, in order. */
export function sequence(...steps: Optional[]): Code {
  return joined(" ", steps);
}

/** True only on the chassis where the port is bound. */
export function resident(port: { readonly name: string }): Code {
  return match`is_chassis_resident(${port})`;
}

export const always = verbatim("1");
export const next = verbatim("next;");
export const sendBack = verbatim("outport = inport; flags.loopback = 1; output;");
