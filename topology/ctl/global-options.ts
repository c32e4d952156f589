import type { OptionValue } from "./usage.ts";
import { syntaxOf } from "./usage.ts";

const OUTPUT =
  "[--oneline] [--dry-run] [--help] [--version] " +
  "[--format=F] [--data=F] [--no-headings] [--pretty] [--bare] [--max-column-width=N]";

/** What these ask for always holds, because the database is in this process and answers at once. */
const SATISFIED =
  "[--timeout=S] [--retry] [--no-wait] [--no-syslog] [--leader-only] [--no-leader-only] " +
  "[--shuffle-remotes] [--no-shuffle-remotes]";

/** These concern a connection, a daemon or a log, of which there is none. */
const INERT =
  "[--db=D] [--private-key=F] [--certificate=F] [--ca-cert=F] [--bootstrap-ca-cert=F] [--peer-ca-cert=F] " +
  "[--ssl-protocols=P] [--ssl-ciphers=C] [--verbose[=S]] [--log-file[=F]] [--syslog-target=T] [--syslog-method=M] " +
  "[--pidfile[=F]] [--overwrite-pidfile] [--detach] [--monitor] [--no-chdir] [--no-self-confinement] [--user=U] " +
  "[--unixctl=S]";

export const SHORT_OPTIONS: Readonly<Record<string, string>> = {
  "-f": "--format",
  "-d": "--data",
  "-t": "--timeout",
  "-v": "--verbose",
  "-p": "--private-key",
  "-c": "--certificate",
  "-C": "--ca-cert",
  "-u": "--unixctl",
  "-h": "--help",
  "-V": "--version",
};

/** The global options of a tool whose own are `extra`. */
export function globalOptions(extra: string = ""): ReadonlyMap<string, OptionValue> {
  return syntaxOf(`${OUTPUT} ${SATISFIED} ${INERT} ${extra}`).options;
}

export function isInert(option: string): boolean {
  return syntaxOf(INERT).options.has(option);
}
