import { parseService } from "../../../topology/scenario/format/values.ts";
import type { ConversationStep } from "../../../topology/scenario/scenario.ts";
import { stepJson } from "../../report/json.ts";
import { reportTrace } from "../../report/text.ts";
import { TRACE_LEVELS } from "../../trace/model.ts";
import { usageError, type Command } from "../command.ts";
import { ExitStatus, wantsColor } from "../io.ts";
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
    after: afterOption,
  },
  run(args, io) {
    const [file, from, to, protocol = "icmp", extra] = args.operands;
    if (to === undefined) throw usageError(trace, "a trace needs a scenario, a sender and a destination");
    if (extra !== undefined) throw usageError(trace, `${JSON.stringify(extra)} is one argument too many`);
    const level = levelOf(args) ?? "summary";
    const step: ConversationStep = { ...conversationOf(protocol), from: { text: from }, to: { text: to } };
    const result = openLab(file, args, io, { keepTraces: true }).runStep(step);
    const color = wantsColor(io.stdout, io);
    io.stdout.write(
      args.options.has("json") ? `${JSON.stringify(stepJson(result))}\n` : reportTrace(result, level, { color }),
    );
    return ExitStatus.ok;
  },
};

function conversationOf(protocol: string): Pick<ConversationStep, "kind" | "port"> {
  if (protocol === "icmp") return { kind: "ping" };
  const service = parseService(protocol);
  if (service) return { kind: service.protocol, port: service.port };
  throw usageError(
    trace,
    `${JSON.stringify(protocol)} is not a protocol to trace`,
    "Write icmp, tcp/PORT or udp/PORT, such as tcp/80.",
  );
}
