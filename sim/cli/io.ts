export interface Output {
  readonly isTerminal: boolean;
  write(text: string): void;
}

/** All that the command line knows of its process. */
export interface Io {
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The script that starts this program, for threads and child processes. Missing when it runs from source. */
  readonly program?: string | undefined;
  /** Wall-clock milliseconds, for progress alone. */
  now(): number;
}

export const ExitStatus = { ok: 0, failed: 1, badInput: 2, bug: 70 } as const;

export function wantsColor({ isTerminal }: Output, { env }: Io): boolean {
  return isTerminal && !env.NO_COLOR && env.TERM !== "dumb";
}

/** Each of these ends a command that runs until it is stopped. */
export const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
