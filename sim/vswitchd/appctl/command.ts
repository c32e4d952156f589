import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Vswitchd } from "../vswitchd.ts";

export interface AppctlCommand {
  /** Its arguments. Those in brackets may be left out, and options may come anywhere. */
  readonly usage: string;
  /** Returns the lines to print. */
  run(vswitchd: Vswitchd, args: readonly string[], options: ReadonlyMap<string, readonly string[]>): readonly string[];
}

export type AppctlCommands = Readonly<Record<string, AppctlCommand>>;

/** The one thing of this name, or all of them in order of name. */
export function chosen<T>(things: ReadonlyMap<string, T>, what: string, name: string | undefined): [string, T][] {
  const all = [...things].sort(([a], [b]) => (a < b ? -1 : 1));
  if (name === undefined) return all;
  if (things.has(name)) return all.filter(([own]) => own === name);
  const hint = didYouMean(name, things.keys()) ?? (all.length > 0 ? `Try ${all[0][0]}.` : "The switch has none.");
  throw new InputError(`there is no ${what} named ${JSON.stringify(name)}`, { hint });
}

export function bridgesNamed({ target }: Vswitchd, name: string | undefined): Bridge[] {
  return chosen(target.bridges, "bridge", name).map(([, bridge]) => bridge);
}

/** Leaves out the things that are missing. */
export function present<T>(pairs: Iterable<readonly [string, T | undefined]>): Map<string, T> {
  return new Map([...pairs].filter((pair): pair is [string, T] => pair[1] !== undefined));
}

export function heading(name: string): string {
  return `---- ${name} ----`;
}
