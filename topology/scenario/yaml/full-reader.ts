/** Reads all of YAML, with anchors and merge keys, through the `yaml` package, and words its errors. */

import type * as Yaml from "yaml";
import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { pulse } from "../../../datapath/base/pulse.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import { addEntry, isNullWord, MAX_NESTING, type Entry, type Node, type Scalar } from "./node.ts";

/** How many values all aliases together may repeat. */
const MAX_ALIASED_VALUES = 1_000_000;
/** Words, marks and stretches of white space. The package keeps an object for each. */
const MAX_TOKENS = 1_000_000;
/** A long text costs as much as one value for every so many characters. */
const CHARACTERS_PER_VALUE = 64;

const QUOTE_IT = "If this is meant as text, put the whole value in single quotes.";
const HINTS: Partial<Record<Yaml.ErrorCode, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_INDENT: "Line up the keys of one map, and close every bracket.",
  BLOCK_AS_IMPLICIT_KEY: `Check the indentation here and on the next line. ${QUOTE_IT}`,
  MULTILINE_IMPLICIT_KEY: "A key needs a colon and a space after it.",
  UNEXPECTED_TOKEN: QUOTE_IT,
  BAD_SCALAR_START: QUOTE_IT,
};

export function readFully(text: string, file: string): Node {
  // Most files never come here, and loading the package takes longer than running them.
  return new FullReader(require("yaml") as typeof Yaml, text, file).document();
}

/** The package makes an Error for every fault in a file, and stacks are most of their cost. */
function withoutStacks<Result>(work: () => Result): Result {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

class FullReader {
  private readonly yaml: typeof Yaml;
  private readonly text: string;
  private readonly file: string;
  private readonly lines: Yaml.LineCounter;
  private readonly anchors = new Map<string, { node: Node; size: number }>();
  /** Values so far, with aliases written out, and how many of them came from aliases. */
  private size = 0;
  private aliased = 0;

  constructor(yaml: typeof Yaml, text: string, file: string) {
    this.yaml = yaml;
    this.text = text;
    this.file = file;
    this.lines = new yaml.LineCounter();
  }

  document(): Node {
    // The package's own search for duplicate keys is quadratic.
    const composer = new this.yaml.Composer({ schema: "failsafe", uniqueKeys: false });
    const [document, second] = withoutStacks(() => {
      const [first, next] = composer.compose(this.tokens(), true, this.text.length);
      return [first, next];
    });
    const [error] = document.errors;
    if (error) throw this.error(`not valid YAML: ${error.message}`, error.pos[0], HINTS[error.code]);
    if (second) throw this.error("a second YAML document starts here", second.range[0], "Give each its own file.");
    return this.convert(document.contents, this.at(0));
  }

  private *tokens(): Generator<Yaml.CST.Token> {
    const parser = new this.yaml.Parser(this.lines.addNewLine);
    this.lines.addNewLine(0);
    let count = 0;
    for (const lexeme of new this.yaml.Lexer().lex(this.text)) {
      if (++count > MAX_TOKENS) {
        const hint = "A file this large must be valid YAML with no anchors, tags, tabs or folded text.";
        throw this.error(`the scenario has more than ${MAX_TOKENS} tokens`, parser.offset, hint);
      }
      pulse();
      yield* parser.next(lexeme);
      // Besides collections, the stack holds the document and a scalar.
      if (parser.stack.length > MAX_NESTING + 2) {
        throw this.error(`nested more than ${MAX_NESTING} levels deep`, parser.offset - 1);
      }
    }
    yield* parser.end();
  }

  /** `owner` stands in as the place of a value that was left out. */
  private convert(node: Yaml.ParsedNode | null, owner: Source): Node {
    if (!node) return { kind: "empty", source: owner };
    if (this.yaml.isAlias(node)) return this.resolve(node);
    if (node.tag && !node.tag.startsWith("tag:yaml.org,")) {
      throw this.error(`YAML reads ${node.tag} as a tag`, this.text.lastIndexOf("!", node.range[0]), QUOTE_IT);
    }
    const before = this.size++;
    const converted = this.content(node, owner);
    if (node.anchor) this.anchors.set(node.anchor, { node: converted, size: this.size - before });
    return converted;
  }

  private content(node: Exclude<Yaml.ParsedNode, Yaml.Alias>, owner: Source): Node {
    const source = this.at(node.range[0]);
    if (this.yaml.isMap(node)) return { kind: "mapping", entries: this.entries(node), source };
    if (this.yaml.isSeq(node)) {
      return { kind: "sequence", items: node.items.map((item) => this.convert(item, source)), source };
    }
    if (node.type !== "PLAIN" || node.tag || !isNullWord(node.source)) return this.scalar(node);
    return { kind: "empty", source: node.source === "" ? owner : source };
  }

  private scalar({ source: text, type, range: [start, end] }: Yaml.Scalar.Parsed): Scalar {
    this.size += Math.floor(text.length / CHARACTERS_PER_VALUE);
    if (type !== "BLOCK_LITERAL" && type !== "BLOCK_FOLDED") {
      return { kind: "scalar", text, source: this.at(type === "PLAIN" ? start : start + 1) };
    }
    const margin = /\n( *)[^ \n]/.exec(this.text.slice(start, end))?.[1].length ?? 0;
    return { kind: "scalar", text, source: { file: this.file, line: this.at(start).line + 1, column: margin + 1 } };
  }

  private entries(map: Yaml.YAMLMap.Parsed): Map<string, Entry> {
    const entries = new Map<string, Entry>();
    const merged: Node[] = [];
    for (const pair of map.items) {
      const key = this.key(pair.key ?? map);
      const value = this.convert(pair.value, key.source);
      if (key.text === "<<") merged.push(value);
      else addEntry(entries, key, value);
    }
    for (const base of merged.flatMap((value) => (value.kind === "sequence" ? value.items : [value]))) {
      if (base.kind !== "mapping") throw new InputError("only maps can be merged with <<", { source: base.source });
      for (const [name, entry] of base.entries) if (!entries.has(name)) entries.set(name, entry);
    }
    return entries;
  }

  private key(node: Yaml.ParsedNode): Scalar {
    if (this.yaml.isScalar(node) && !node.anchor) return this.scalar(node);
    const key = this.yaml.isCollection(node) ? undefined : this.convert(node, this.at(node.range[0]));
    if (key?.kind !== "scalar") throw this.error("a key must be text", node.range[0], QUOTE_IT);
    return key;
  }

  private resolve({ source: name, range }: Yaml.Alias.Parsed): Node {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      throw this.error(`no anchor &${name} is complete before here`, range[0], didYouMean(name, this.anchors.keys()));
    }
    this.size += anchor.size;
    this.aliased += anchor.size;
    if (this.aliased > MAX_ALIASED_VALUES) {
      throw this.error(`aliases repeat more than ${MAX_ALIASED_VALUES} values`, range[0]);
    }
    return anchor.node;
  }

  private at(offset: number): Source {
    const { line, col } = this.lines.linePos(Math.max(0, offset));
    return { file: this.file, line, column: col };
  }

  private error(message: string, offset: number, hint?: string): InputError {
    return new InputError(message, { hint, source: this.at(offset) });
  }
}
