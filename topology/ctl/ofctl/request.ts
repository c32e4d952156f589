import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Port } from "../../../datapath/bridge/port.ts";
import type { Switch } from "../../../datapath/bridge/switch.ts";
import { type Names, type ParseOptions, parsePort } from "../../../datapath/openflow/names.ts";
import type { CommandContext } from "../context.ts";
import { locateWord } from "../script.ts";

export interface OfctlCommand {
  /** What follows the bridge. */
  readonly usage: string;
  /** Returns the lines to print, if any. */
  run(request: Request): readonly string[] | void;
}

export type OfctlCommands = Readonly<Record<string, OfctlCommand>>;

/** A piece of the user's text: an argument, or a line of a file. */
export interface Input {
  readonly text: string;
  readonly source: Source | undefined;
}

/** The first line of a reply. */
export function header(type: string): string {
  return `${type} (OF1.5) (xid=0x2):`;
}

/** Runs `body`, and places its errors in `input`. */
export function within<T>({ source }: Input, body: () => T): T {
  try {
    return body();
  } catch (error) {
    if (!(error instanceof InputError) || !source) throw error;
    const { file, line, column } = source;
    throw error.at(column === undefined ? source : { file, line, column: column + (error.offset ?? 0) });
  }
}

/** One command line, for one bridge. */
export class Request {
  readonly bridge: Bridge;
  readonly args: readonly Input[];
  readonly options: ReadonlyMap<string, readonly string[]>;
  readonly context: CommandContext;

  constructor(target: Switch, [name, ...args]: readonly Input[], options: Request["options"], context: CommandContext) {
    const bridge = target.bridges.get(name.text);
    if (!bridge) {
      const hint = didYouMean(name.text, target.bridges.keys()) ?? "Add it first, with vsctl add-br.";
      throw new InputError(`${target.name} has no bridge named ${JSON.stringify(name.text)}`, {
        hint,
        source: name.source,
      });
    }
    this.bridge = bridge;
    this.args = args;
    this.options = options;
    this.context = context;
  }

  /** For output, which has numbers unless `--names` is given. */
  get names(): Names {
    const { tlvMap, tableNames, ports } = this.bridge;
    return this.options.has("--names") ? { tlvMap, tableNames, portName: (port) => ports.get(port)?.name } : { tlvMap };
  }

  parse<T>(input: Input, parser: (text: string, options: ParseOptions) => T, overrides?: ParseOptions): T {
    const { bridge, context } = this;
    return within(input, () =>
      parser(input.text, {
        tlvMap: bridge.tlvMap,
        tableNames: bridge.tableNames,
        portNumber: (name) => bridge.portNamed(name)?.ofport,
        portNames: () => Array.from(bridge.ports.values(), ({ name }) => name),
        warn: (warning) => context.warn({ ...warning, source: input.source }),
        openFlow10: this.options.get("--protocols")?.at(-1) === "OpenFlow10",
        ...overrides,
      }),
    );
  }

  port(input: Input): Port {
    return this.parse(input, (text, options) => {
      const port = this.bridge.ports.get(parsePort({ text, offset: 0 }, options));
      if (!port) throw new InputError(`${this.bridge.name} has no port ${text}`);
      return port;
    });
  }
}

export function wordAt(words: readonly string[], index: number, context: CommandContext): Input {
  return { text: words[index], source: locateWord(context.source, index) };
}
