import { type Command, usageError } from "../command.ts";

export const importCommand: Command = {
  name: "import",
  operands: "FILE_OR_FOLDER...",
  summary: "Write a scenario for a deployment's saved databases or flow dumps",
  details: "Each file is recognised by what it holds. The scenario names the files, so keep them.",
  options: {
    from: {
      value: "northbound|southbound|flows",
      description: "Which files to run; by default the first of these found",
    },
    output: { value: "FILE", description: "Write to this new file, and not to standard output" },
  },
  async run(args, io) {
    if (args.operands.length === 0) throw usageError(importCommand, "there is nothing to import");
    return (await import("../../bundle/import.ts")).importFiles(args, io);
  },
};
