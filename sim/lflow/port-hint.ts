export type PortField = "inport" | "outport";

/** A logical port, or one of a port group's, that every packet a match accepts must have. */
type PortHint =
  { readonly field: PortField; readonly port: string } | { readonly field: PortField; readonly group: string };

const TOKEN = /([(!]?) *\b(inport|outport) *== *(?:"([^"\\]*)"|@([\w.]+))|"(?:[^"\\]|\\.)*"|\|\||! *\(|[()]|\/[/*]|\^/g;
/** Most matches name the port first, and have no alternative, group, comment or template after it. */
const SIMPLE = /^(in|out)port == "([^"\\]*)"(?: && [^"|()/^!]*)?$/;

/**
 * Finds the port without parsing the match, so that a flow need not be compiled until that port is used. It may miss
 * one, but never names a port that is not required.
 */
export function requiredPort(match: string): PortHint | undefined {
  if (!match.includes("port")) return undefined;
  const simple = SIMPLE.exec(match);
  if (simple) return { field: simple[1] === "in" ? "inport" : "outport", port: simple[2] };
  // One entry for each open parenthesis. Null marks a level that is negated or has alternatives.
  const levels: (PortHint | undefined | null)[] = [undefined];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(match); found; found = TOKEN.exec(match)) {
    const [token, before, field, port, group] = found;
    if (token === "(" || before === "(") levels.push(undefined);
    const top = levels.length - 1;
    if (field === "inport" || field === "outport") {
      if (before === "!") return undefined;
      if (levels[top] === undefined) levels[top] = port === undefined ? { field, group } : { field, port };
    } else if (token === ")") {
      const inner = levels.pop();
      if (top === 0) return undefined;
      if (inner && levels[top - 1] === undefined) levels[top - 1] = inner;
    } else if (token === "||") levels[top] = null;
    else if (token[0] === "!") levels.push(null);
    else if (token[0] === "/" || token === "^") return undefined;
  }
  return levels.length === 1 ? (levels[0] ?? undefined) : undefined;
}
