const STRUCTURE = /"(?:[^"\\]|\\.)*"|\/\*.*?\*\/|&&|\|\||[()]/g;

/** A match's operands and operators outside all parentheses, in turn. The text need not parse. */
export function splitOperands(match: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  STRUCTURE.lastIndex = 0;
  while (STRUCTURE.test(match)) {
    const end = STRUCTURE.lastIndex;
    const last = match[end - 1];
    if (last === "(") depth++;
    else if (last === ")") depth--;
    else if (depth <= 0 && (last === "&" || last === "|")) {
      parts.push(match.slice(start, end - 2), last === "&" ? "&&" : "||");
      start = end;
    }
  }
  parts.push(match.slice(start));
  return parts;
}
