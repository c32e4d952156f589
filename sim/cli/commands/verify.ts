import { TRACE_LEVELS } from "../../trace/model.ts";
import { type Command, usageError } from "../command.ts";

export const verify: Command = {
  name: "verify",
  operands: "FILE_OR_FOLDER...",
  summary: "Run scenarios on the real OVN that is installed too, and report each frame that differs",
  details: "The daemons run in a temporary folder on dummy devices, and need no privilege. Expectations play no part.",
  options: {
    level: {
      value: "LEVEL",
      description: `The detail in the traces of frames that differ: ${TRACE_LEVELS.join(", ")}`,
    },
  },
  async run(args, io) {
    if (args.operands.length === 0) throw usageError(verify, "there is no scenario to verify");
    const { verifyFiles } = await import("../../verify/verify-files.ts");
    return verifyFiles(args, io);
  },
};
