import { usageError, type Command } from "../command.ts";

export const serve: Command = {
  name: "serve",
  operands: "FILE --dir DIR",
  summary: "Run a lab for real OVN and Open vSwitch clients",
  details: "It prints the variables that lead clients to its sockets, and runs until it gets a signal.",
  options: {
    dir: { value: "DIR", description: "The folder for the sockets" },
    save: { description: "Keep the databases in DIR, and start from those that are there" },
    tcp: { value: "[IP:]PORT", description: "Also serve northbound on PORT and southbound on the next; 0 picks both" },
    "allow-remote": { description: "Let Controller, Manager and Connection rows go beyond loopback and DIR" },
    "real-time": { description: "Let the lab's clock follow real time, and not only wait steps" },
    "client-timeout": { value: "SECONDS", description: "Cut off a client that stalls for this long (30)" },
  },
  async run(args, io) {
    const [file, extra] = args.operands;
    const folder = args.options.get("dir");
    if (file === undefined) throw usageError(serve, "there is no scenario to serve");
    if (extra !== undefined) throw usageError(serve, `${JSON.stringify(extra)} is one argument too many`);
    if (folder === undefined) throw usageError(serve, "--dir is missing");
    return (await import("../../serve/foreground.ts")).serveInForeground(file, folder, args, io);
  },
};
