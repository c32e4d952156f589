import type { Source, Warn } from "../../datapath/base/errors.ts";

/** What a command line may use beyond its database or switch. */
export interface CommandContext {
  /** Where the line was written. Rows that it makes remember this. With a `CommandLine`'s own, errors point at words. */
  readonly source?: Source | undefined;
  readonly warn: Warn;
  readFile(name: string): string;
  /** Where `readFile` looks, for messages. */
  pathOf?(name: string): string;
  /** Lets the rest of the system catch up, for `--wait`. */
  sync?(): void;
}
