import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { CommandContext } from "./context.ts";
import type { SymbolTable } from "./generic/symbols.ts";
import { locateWord } from "./script.ts";

export interface Command<Db> {
  /**
   * Options and arguments, as help shows them and as they are checked: `[--may-exist] [--type=T] [--bfd[=UUID]] SWITCH
   * [PORT [TAG]] ADDRESS...`.
   */
  readonly usage: string;
  /** Runs before the line's transaction begins. */
  prepare?(call: Call<Db>): void;
  run(call: Call<Db>): void;
}

export type Commands<Db> = Readonly<Record<string, Command<Db>>>;

/** A way to name a row in the generic commands, other than by its UUID, its `name` or a unique column. */
export interface RecordName {
  readonly column: string;
  /** The name is under this key of the column's map. */
  readonly key?: string;
  /** The column belongs to another table, whose `reference` column leads to the row. */
  readonly via?: { readonly table: string; readonly reference: string };
}

/** A program in the style of ovs-vsctl: commands that share one transaction. Each also has the generic commands. */
export interface Tool<Db> {
  readonly name: string;
  readonly commands: readonly Commands<Db>[];
  /** Its own global options, written as in a usage. */
  readonly options?: string;
  readonly recordNames?: Readonly<Record<string, readonly RecordName[]>>;
  /** For each table that an early design had, in lower case, a hint that names what replaced it. */
  readonly retiredTables?: ReadonlyMap<string, string>;
  /** Runs last in the transaction. */
  finish?(line: Invocation<Db>): void;
  /** Runs after the commit. What it returns ends the output. */
  committed?(line: Invocation<Db>): string;
}

/** Options by their names with dashes. One that has no value maps to the empty string. */
export type Options = ReadonlyMap<string, string>;

/** One command line. */
export interface Invocation<Db> {
  readonly db: Db;
  readonly words: readonly string[];
  readonly context: CommandContext;
  readonly options: Options;
  readonly tool: Tool<Db>;
  readonly calls: Call<Db>[];
  symbols: SymbolTable | undefined;
}

/** One command of a line, with its arguments, its options and its output. */
export class Call<Db> {
  declare readonly line: Invocation<Db>;
  declare readonly db: Db;
  declare readonly command: Command<Db>;
  declare readonly args: readonly string[];
  declare output: string;
  /** Tables keep their lines under `--oneline`. */
  declare printsTable: boolean;
  declare private readonly options: Options;
  /** Where the command's name is among the line's words. */
  declare private readonly position: number;

  constructor(line: Invocation<Db>, command: Command<Db>, options: Options, position: number, end: number) {
    this.line = line;
    this.db = line.db;
    this.command = command;
    this.args = line.words.slice(position + 1, end);
    this.output = "";
    this.printsTable = false;
    this.options = options;
    this.position = position;
  }

  get name(): string {
    return this.line.words[this.position];
  }

  has(option: string): boolean {
    return this.options.has(option);
  }

  option(option: string): string | undefined {
    return this.options.get(option);
  }

  print(line: string): void {
    this.output += `${line}\n`;
  }

  printAll(lines: Iterable<string>): void {
    for (const line of lines) this.print(line);
  }

  /** An error placed at `word`, which is an argument or an option's name, or else at the command's name. */
  error(message: string, word?: string, hint?: string): InputError {
    return new InputError(`${this.name}: ${message}`, { hint, source: this.locate(word) });
  }

  /** The error for a name that is not among `known`. */
  unknown(what: string, word: string, known: Iterable<string>): InputError {
    return this.error(`no ${what} named ${JSON.stringify(word)}`, word, didYouMean(word, known));
  }

  warn(message: string, word?: string, hint?: string): void {
    this.line.context.warn({ message: `${this.name}: ${message}`, hint, source: this.locate(word) });
  }

  /** Runs `body`, and places at `word` any error of its that has no place. */
  blame<Result>(word: string | undefined, body: () => Result): Result {
    try {
      return body();
    } catch (error) {
      throw this.place(error, word);
    }
  }

  place(error: unknown, word?: string): unknown {
    return error instanceof InputError && !error.source ? error.at(this.locate(word)) : error;
  }

  private locate(word: string | undefined): InputError["source"] {
    const { words, context } = this.line;
    if (word === undefined) return locateWord(context.source, this.position);
    const argument = this.args.indexOf(word);
    if (argument >= 0) return locateWord(context.source, this.position + 1 + argument);
    const option = words.slice(0, this.position).findLastIndex((other) => other.split("=")[0] === word);
    return locateWord(context.source, option >= 0 ? option : this.position);
  }
}
