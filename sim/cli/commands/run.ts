import { TRACE_LEVELS } from "../../trace/model.ts";
import { usageError, type Command } from "../command.ts";
import { selectFiles } from "../files.ts";
import { runFiles } from "../runner/run-files.ts";
import { settingsOf } from "../runner/settings.ts";

export const run: Command = {
  name: "run",
  operands: "FILE_OR_FOLDER...",
  summary: "Run scenarios and check their expectations",
  details: "A folder stands for every .yaml and .yml file under it. Globs work too, and '!GLOB' leaves files out.",
  options: {
    json: { description: "Print one JSON document instead of the report" },
    junit: { value: "FILE", description: "Also write the results as JUnit XML" },
    annotations: { description: "Annotate failing lines for GitHub Actions, as is the default there" },
    artifacts: { value: "DIR", description: "Save the traces and captures of scenarios that fail" },
    pcap: { value: "DIR", description: "Write a capture for each endpoint, and one of the underlay" },
    trace: { description: "Show the trace of every step, and not only of those that fail" },
    level: { value: "LEVEL", description: `The detail in traces: ${TRACE_LEVELS.join(", ")}` },
    coverage: { description: "List the ACLs, routes, policies and NAT rules that no step hit" },
    filter: { value: "PATTERN", description: "Run only scenarios whose name or file matches a regular expression" },
    shard: { value: "I/N", description: "Run only the Ith of N shares of the files" },
    jobs: { value: "N", description: "Use this many threads; by default, up to one a core in a large or long run" },
    update: { description: "Write what send steps deliver into their expect.frames" },
    watch: { description: "Run scenarios again whenever their files change" },
    connect: { value: "DIR", description: "Run the steps, one file after another, in the lab that is served in DIR" },
    thread: { description: "Work for the thread that started this one", isInternal: true },
  },
  async run(args, io) {
    const { operands, options } = args;
    if (options.has("thread")) return (await import("../runner/threads.ts")).assist();
    if (operands.length === 0) throw usageError(run, "there is no scenario to run");
    const settings = settingsOf(args, io);
    if (options.has("watch")) return (await import("../runner/watch.ts")).watch(operands, settings, io);
    return runFiles(selectFiles(operands), settings, io);
  },
};
