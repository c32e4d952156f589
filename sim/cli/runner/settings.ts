import { InputError } from "../../../datapath/base/errors.ts";
import type { TraceLevel } from "../../trace/model.ts";
import { numberOption, type Arguments } from "../command.ts";
import type { Io } from "../io.ts";
import { levelOf } from "../scenarios.ts";

const MAX_JOBS = 256;

/** The options of `run`, checked. They are plain data, which can pass between threads. */
export interface Settings {
  readonly json: boolean;
  readonly junit: string | undefined;
  readonly annotations: boolean;
  readonly artifacts: string | undefined;
  readonly pcap: string | undefined;
  readonly trace: boolean;
  readonly level: TraceLevel | undefined;
  readonly coverage: boolean;
  readonly filter: RegExp | undefined;
  /** `index` counts from 0. */
  readonly shard: { readonly index: number; readonly count: number } | undefined;
  readonly jobs: number | undefined;
  readonly update: boolean;
  readonly connect: string | undefined;
}

export function settingsOf(args: Arguments, { env }: Io): Settings {
  const { options } = args;
  const whole = ["json", "junit", "shard"].find((name) => options.has(name));
  if (whole && options.has("watch")) {
    throw new InputError(`--watch cannot be used with --${whole}`, { hint: "It runs only the files that change." });
  }
  const local = ["artifacts", "pcap", "coverage", "jobs", "update"].find((name) => options.has(name));
  if (local && options.has("connect")) {
    throw new InputError(`--connect cannot be used with --${local}`, { hint: "That needs a lab of its own." });
  }
  return {
    json: options.has("json"),
    junit: options.get("junit"),
    annotations: options.has("annotations") || env.GITHUB_ACTIONS === "true",
    artifacts: options.get("artifacts"),
    pcap: options.get("pcap"),
    trace: options.has("trace"),
    level: levelOf(args),
    coverage: options.has("coverage"),
    filter: filterOf(options.get("filter")),
    shard: shardOf(options.get("shard")),
    jobs: options.has("connect") ? 1 : numberOption(args, "jobs", 1, MAX_JOBS),
    connect: options.get("connect"),
    update: options.has("update"),
  };
}

function filterOf(pattern: string | undefined): RegExp | undefined {
  try {
    return pattern === undefined ? undefined : new RegExp(pattern, "i");
  } catch (error) {
    const cause = (error as SyntaxError).message.split(": ").at(-1)?.toLowerCase();
    throw new InputError(`--filter ${JSON.stringify(pattern)} is not a regular expression: ${cause}`, {
      hint: "Write .* for any text, and a backslash before punctuation that stands for itself.",
    });
  }
}

function shardOf(text: string | undefined): Settings["shard"] {
  if (text === undefined) return undefined;
  const [number, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (number >= 1 && number <= count) return { index: number - 1, count };
  throw new InputError(`${JSON.stringify(text)} is not a shard`, {
    hint: "Write I/N, with I from 1 to N, such as 2/4.",
  });
}
