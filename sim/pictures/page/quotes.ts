import { statSync } from "node:fs";
import { isDatabaseFile } from "../../../topology/ovsdb/files/bytes.ts";
import { readTextFile } from "../../../topology/scenario/text-file.ts";
import { type Markup, markup } from "../markup.ts";

const LONGEST_QUOTE = 400;

/** Quotes lines of the scenario, since the page's reader may not have the file. */
export class Quotes {
  private readonly prefix: string;
  private readonly lines: readonly string[];

  constructor(file: string) {
    this.prefix = `${file}:`;
    // A pipe cannot be read a second time, and a saved database has no lines to speak of.
    const isText = statSync(file, { throwIfNoEntry: false })?.isFile() && !isDatabaseFile(file);
    this.lines = isText ? readTextFile(file).split("\n") : [];
  }

  /** `source` is `FILE:LINE`. */
  of(source: string): Markup {
    const line = source.startsWith(this.prefix)
      ? this.lines[Number(source.slice(this.prefix.length)) - 1]?.trim()
      : undefined;
    const text = line && line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE)}…` : line;
    return markup`<code class="quote"><span class="faint">${source}</span>  ${text?.replaceAll("\t", " ")}</code>`;
  }
}
