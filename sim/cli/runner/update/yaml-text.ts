/** YAML text that is edited in place. Printing a parsed document again would lose the layout that a person chose. */

import type * as Yaml from "yaml";

export const yaml = require("yaml") as typeof Yaml;

export type Node = Yaml.ParsedNode;
export type Pair = Yaml.Pair<Node, Node | null>;

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export class YamlText {
  readonly root: Node | null;
  private readonly text: string;
  private readonly edits: Edit[] = [];

  constructor(text: string) {
    this.text = text;
    this.root = yaml.parseDocument(text, { schema: "failsafe", uniqueKeys: false }).contents;
  }

  /** Where the last value in a node ends. A block's own range runs on over the comments after it. */
  endOf(node: Node | Pair): number {
    if (yaml.isPair(node)) return node.value ? this.endOf(node.value) : this.endOf(node.key);
    if (yaml.isCollection(node) && !node.flow) return this.endOf(node.items[node.items.length - 1]);
    let end = node.range[1];
    while (/\s/.test(this.text[end - 1])) end--;
    return end;
  }

  /** Spaces that reach from the start of the line to this place. */
  marginAt(offset: number): string {
    return " ".repeat(offset - this.lineStart(offset));
  }

  /** Comments in the text that is replaced move to the lines above it. */
  replace(start: number, end: number, text: string): void {
    const line = this.lineStart(start);
    for (const comment of this.commentLines(start, end))
      this.edits.push({ start: line, end: line, text: `${comment}\n` });
    this.edits.push({ start, end, text });
  }

  /** Takes an entry out of a block map, and its line too unless a comment is on it. */
  remove(pair: Pair): void {
    const [start, end] = [pair.key.range[0], this.endOf(pair)];
    const rest = this.text.slice(end, this.lineEnd(end));
    if (rest.trim() !== "") return this.replace(start, end + rest.length - rest.trimStart().length, "");
    const line = this.lineStart(start);
    const comments = this.commentLines(start, end).map((comment) => `\n${comment}`);
    this.edits.push({ start: line - 1, end: end + rest.length, text: comments.join("") });
  }

  /** Adds `key: value` text to the end of a map that is not empty. */
  append(map: Yaml.YAMLMap.Parsed, entry: string): void {
    const end = this.endOf(map.items[map.items.length - 1]);
    const at = map.flow ? end : this.lineEnd(end);
    const text = map.flow ? `, ${entry}` : `\n${this.marginAt(map.items[0].key.range[0])}${entry}`;
    this.edits.push({ start: at, end: at, text });
  }

  toString(): string {
    let position = 0;
    const pieces = this.edits
      .toSorted((a, b) => a.start - b.start || a.end - b.end)
      .map(({ start, end, text }) => {
        const kept = this.text.slice(position, start);
        position = end;
        return kept + text;
      });
    return pieces.join("") + this.text.slice(position);
  }

  /** The comments in a range, each indented like the line that the range starts on. */
  private commentLines(start: number, end: number): string[] {
    const margin = /^ */.exec(this.text.slice(this.lineStart(start), start))?.[0];
    const tokens = [...new yaml.Lexer().lex(this.text.slice(start, end))];
    return tokens.filter((token) => token.startsWith("#")).map((comment) => `${margin}${comment}`);
  }

  private lineStart(offset: number): number {
    return this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  private lineEnd(offset: number): number {
    const end = this.text.indexOf("\n", offset);
    return end < 0 ? this.text.length : end;
  }
}
