import { usageError, type Command } from "../command.ts";

export const init: Command = {
  name: "init",
  operands: "[FILE]",
  summary: "Write a scenario to start from",
  details: "FILE is lab.yaml unless given. A file that exists is never replaced.",
  options: {},
  async run({ operands: [file = "lab.yaml", extra] }, io) {
    if (extra !== undefined) throw usageError(init, `${JSON.stringify(extra)} is one argument too many`);
    return (await import("../starter.ts")).writeStarter(file, io);
  },
};
