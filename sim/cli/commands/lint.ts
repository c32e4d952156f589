import { usageError, type Command } from "../command.ts";
import { afterOption } from "../scenarios.ts";

export const lint: Command = {
  name: "lint",
  operands: "FILE_OR_FOLDER...",
  summary: "Find what OVN accepts and then ignores",
  details: "It prints nothing for a sound network, and exits with status 1 if it has a finding.",
  options: {
    json: { description: "Print the findings as JSON" },
    ignore: { value: "CODES", description: "Leave out these kinds of finding, separated by commas" },
    after: afterOption,
  },
  async run(args, io) {
    if (args.operands.length === 0) throw usageError(lint, "there is no scenario to check");
    const { runLint } = await import("../../analysis/lint/command.ts");
    return runLint(args, io);
  },
};
