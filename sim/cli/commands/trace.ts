import { parseService } from "../../../topology/scenario/format/values.ts";
import type { ConversationStep } from "../../../topology/scenario/scenario.ts";
import { remarksOn } from "../../analysis/remarks.ts";
import { stepJson } from "../../report/json.ts";
import { reportTrace } from "../../report/text.ts";
import { TRACE_LEVELS } from "../../trace/model.ts";
import { usageError, type Command } from "../command.ts";
import { printWarning } from "../diagnostics.ts";
import { writeAtomically } from "../files.ts";
import { ExitStatus, wantsColor } from "../io.ts";
import { withProgress } from "../progress.ts";
import { afterOption, levelOf, openLab } from "../scenarios.ts";

export const trace: Command = {
  name: "trace",
  operands: "FILE FROM TO [PROTOCOL]",
  summary: "Follow a packet and its reply across chassis",
  details:
    "FROM is an endpoint, TO an endpoint or an address, and PROTOCOL is icmp (the default), tcp/PORT or udp/PORT.",
  options: {
    level: { value: "LEVEL", description: `The detail: ${TRACE_LEVELS.join(", ")}` },
    json: { description: "Print the whole trace as JSON" },
    html: { value: "FILE", description: "Also write the trace as one self-contained web page" },
    after: afterOption,
    connect: { value: "DIR", description: "Trace in the lab that is served in DIR, and give no FILE" },
  },
  async run(args, io) {
    const folder = args.options.get("connect");
    const [file, from, to, protocol = "icmp", extra] = folder ? [folder, ...args.operands] : args.operands;
    const local = ["after", "html"].find((name) => args.options.has(name));
    if (folder && local) throw usageError(trace, `--${local} cannot be used with --connect`);
    if (to === undefined) throw usageError(trace, "a trace needs a scenario, a sender and a destination");
    if (extra !== undefined) {
      const joined = `${protocol}/${extra}`;
      const hint = parseService(joined) && `Write ${joined}.`;
      throw usageError(trace, `${JSON.stringify(extra)} is one argument too many`, hint);
    }
    const level = levelOf(args) ?? "summary";
    const step: ConversationStep = { ...conversationOf(protocol), from: { text: from }, to: { text: to } };
    const lab = folder ? undefined : openLab(file, args, io, { keepTraces: true });
    const result = lab
      ? withProgress(io, `${file}: tracing`, () => lab.runStep(step))
      : await (await import("../../serve/client.ts")).converseOnServer(file, step);
    const remarks = lab && result.trace ? remarksOn(result.trace, lab.network) : [];
    const page = args.options.get("html");
    if (lab && page !== undefined) {
      const { tracePage } = await import("../../pictures/page/trace-page.ts");
      writeAtomically(page, await tracePage(lab, result, level, remarks));
    }
    const color = wantsColor(io.stdout, io);
    io.stdout.write(
      args.options.has("json") ? `${JSON.stringify(stepJson(result))}\n` : reportTrace(result, level, { color }),
    );
    for (const remark of remarks) printWarning(remark, io);
    return ExitStatus.ok;
  },
};

function conversationOf(protocol: string): Pick<ConversationStep, "kind" | "port"> {
  if (protocol === "icmp" || protocol === "ping") return { kind: "ping" };
  const service = parseService(protocol);
  if (service) return { kind: service.protocol, port: service.port };
  throw usageError(
    trace,
    `${JSON.stringify(protocol)} is not a protocol to trace`,
    "Write icmp, tcp/PORT or udp/PORT, such as tcp/80.",
  );
}
