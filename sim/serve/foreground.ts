/** `ovnlab serve`, from its options to the signal that ends it. */
import { isIP } from "node:net";
import { InputError, type Warning } from "../../datapath/base/errors.ts";
import { type Arguments, numberOption } from "../cli/command.ts";
import { printBug, printWarning } from "../cli/diagnostics.ts";
import { ExitStatus, type Io, STOP_SIGNALS } from "../cli/io.ts";
import { loadChecked } from "../cli/scenarios.ts";
import type { Reporter } from "./live-lab.ts";
import { Server, type ServerOptions } from "./server.ts";

const LAST_PORT = 65534;
const LONGEST_TIMEOUT_SECONDS = 86_400;
/** Clients decide how much there is to say, and a harness may never read it. A full pipe would stop the server. */
const MESSAGES_AN_HOUR = 200;
const HOUR_MILLISECONDS = 3_600_000;

function tcpAddress(text: string | undefined): ServerOptions["tcp"] {
  if (text === undefined) return undefined;
  const [, ipv6, ipv4, port] = /^(?:\[(.*)\]:|([^:]*):)?(\d{1,5})$/.exec(text) ?? [];
  const host = ipv6 ?? ipv4 ?? "127.0.0.1";
  if (Number(port) <= LAST_PORT && isIP(host)) return { host, port: Number(port) };
  throw new InputError(`--tcp ${JSON.stringify(text)} is not a port to listen on`, {
    hint: `Write PORT or IP:PORT, with a port up to ${LAST_PORT}, such as 6641 or 0.0.0.0:6641.`,
  });
}

function reporterFor(io: Io): Reporter {
  const said = new Set<string>();
  let since = io.now();
  const say = (identity: string, print: () => void): void => {
    if (io.now() - since > HOUR_MILLISECONDS) {
      since = io.now();
      said.clear();
    }
    if (said.has(identity) || said.size > MESSAGES_AN_HOUR) return;
    if (said.add(identity).size <= MESSAGES_AN_HOUR) print();
    else printWarning({ message: `after ${MESSAGES_AN_HOUR} warnings, no more are shown for up to an hour` }, io);
  };
  return {
    warn: (warning: Warning) => say(`${warning.source?.line} ${warning.message}`, () => printWarning(warning, io)),
    bug: (error) => say(String(error), () => printBug(error, io)),
  };
}

function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}

export async function serveInForeground(file: string, folder: string, args: Arguments, io: Io): Promise<number> {
  const { options } = args;
  const timeout = numberOption(args, "client-timeout", 1, LONGEST_TIMEOUT_SECONDS);
  const settings: ServerOptions = {
    folder,
    reporter: reporterFor(io),
    tcp: tcpAddress(options.get("tcp")),
    allowsRemote: options.has("allow-remote"),
    saves: options.has("save"),
    followsRealTime: options.has("real-time"),
    stallMilliseconds: timeout && 1000 * timeout,
  };
  const starting = Server.start(loadChecked(file), settings);
  const stop = (): void => void starting.then((server) => server.close()).catch(() => {});
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    const server = await starting;
    const lines = [...server.variables].sort(([a], [b]) => (a < b ? -1 : 1));
    io.stdout.write(lines.map(([name, value]) => `export ${name}=${shellWord(value)}\n`).join(""));
    if (io.stderr.isTerminal) io.stderr.write("# Paste these lines into another shell. Ctrl-C stops the server.\n");
    const error = await server.closed;
    if (error !== undefined) throw error;
    return ExitStatus.ok;
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}
