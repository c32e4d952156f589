import { type Command, usageError } from "../command.ts";
import { afterOption } from "../scenarios.ts";

export const exportCommand: Command = {
  name: "export",
  operands: "FILE",
  summary: "Write a scenario's network as an ovn-nbctl script or a database file, for real OVN",
  details: "The format is northbound if the output's name ends in .db, and nbctl otherwise.",
  options: {
    format: { value: "nbctl|northbound|southbound", description: "A script of commands, or one of the databases" },
    output: { value: "FILE", description: "Write to this file, and not to standard output" },
    after: afterOption,
  },
  async run(args, io) {
    if (args.operands.length !== 1) throw usageError(exportCommand, "export takes one scenario or database file");
    return (await import("../export.ts")).exportLab(args, io);
  },
};
