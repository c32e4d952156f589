export type OptionValue = "none" | "required" | "optional";

/** What a usage allows. */
interface Syntax {
  readonly options: ReadonlyMap<string, OptionValue>;
  readonly min: number;
  readonly max: number;
}

const OPTION = /\[(--[a-z-]+)(=[^\]]+|\[=[^\]]+\])?\] ?/g;

/** Keyed by the program's own usages, so it is bounded. */
const syntaxes = new Map<string, Syntax>();

function parseUsage(usage: string): Syntax {
  const options = new Map<string, OptionValue>();
  const rest = usage.replace(OPTION, (_, name: string, value: string | undefined) => {
    options.set(name, value === undefined ? "none" : value.startsWith("=") ? "required" : "optional");
    return "";
  });
  const words = rest.split(" ").filter((word) => word !== "");
  let min = 0;
  let depth = 0;
  for (const word of words) {
    if (depth === 0 && !word.startsWith("[")) min++;
    depth += word.split("[").length - word.split("]").length;
  }
  return { options, min, max: rest.includes("...") ? Infinity : words.length };
}

export function syntaxOf(usage: string): Syntax {
  let syntax = syntaxes.get(usage);
  if (!syntax) syntaxes.set(usage, (syntax = parseUsage(usage)));
  return syntax;
}

/** A usage as it is typed: options, the command's name, then arguments. */
export function formatUsage(name: string, usage: string): string {
  return `${usage.match(OPTION)?.join("").trim() ?? ""} ${name} ${usage.replace(OPTION, "")}`.trim();
}
