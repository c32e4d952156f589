import { TRACE_LEVELS } from "../../trace/model.ts";
import { usageError, type Command } from "../command.ts";
import { questionOptions } from "./reach.ts";

export const diff: Command = {
  name: "diff",
  operands: "BEFORE [AFTER]",
  summary: "Show the conversations that a change opens, closes or moves",
  details: "Give two files, or one and --nbctl. The exit status is 1 if any conversation differs.",
  options: {
    nbctl: { value: "COMMANDS", description: "The change, as ovn-nbctl command lines" },
    ...questionOptions,
    level: { value: "LEVEL", description: `The detail in example traces: ${TRACE_LEVELS.join(", ")}` },
    json: { description: "Print every conversation that differs as JSON" },
  },
  async run(args, io) {
    const { length } = args.operands;
    if (length !== 2 && !(length === 1 && args.options.has("nbctl")))
      throw usageError(diff, "diff needs two scenarios, or one and --nbctl");
    const { runDiff } = await import("../../analysis/diff/command.ts");
    return runDiff(args, io);
  },
};
