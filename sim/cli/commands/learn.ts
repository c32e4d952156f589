import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Command, usageError } from "../command.ts";

const DEFAULT_FOLDER = "ovnlab-lessons";
const ACTIONS = ["check", "hint", "solution", "reset"];

export const learn: Command = {
  name: "learn",
  operands: "[LESSON]",
  summary: "Learn OVN by mending broken networks",
  details: "LESSON is a number or a name. Without one, the lessons are listed.",
  options: {
    dir: { value: "DIR", description: `Where your copies of the networks are kept (${DEFAULT_FOLDER})` },
    check: { description: "Run the lesson's steps on your copy, and exit with 0 if it is mended" },
    hint: { description: "Print the lesson's hints" },
    solution: { description: "Print the fix" },
    reset: { description: "Replace your copy with the broken network" },
  },
  async run(args, io) {
    const [lesson, extra] = args.operands;
    const given = ACTIONS.filter((name) => args.options.has(name));
    if (extra !== undefined) throw usageError(learn, `${JSON.stringify(extra)} is one argument too many`);
    if (lesson === undefined && given.length > 0) throw usageError(learn, `--${given[0]} needs a lesson`);
    if (given.length > 1) throw usageError(learn, `--${given[0]} and --${given[1]} cannot be used together`);
    // The program is in dist/, beside the scenarios.
    const root = io.program === undefined ? "." : join(dirname(realpathSync(io.program)), "..");
    const shelf = join(root, "scenarios", "lessons");
    const { runLearn } = await import("../../learn/learn.ts");
    return runLearn(args, io, shelf, args.options.get("dir") ?? DEFAULT_FOLDER);
  },
};
