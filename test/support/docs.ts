import { readFileSync } from "node:fs";
import { projectPath } from "./lab.ts";

/** The text of a page's fenced examples in one language. */
export function codeBlocks(page: string, language: string): string[] {
  const blocks = readFileSync(projectPath(page), "utf8").matchAll(/^```(\w+)\n([^]*?)^```/gm);
  return [...blocks].filter(([, each]) => each === language).map(([, , text]) => text);
}
