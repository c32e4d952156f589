import { pulse } from "../../../datapath/base/pulse.ts";
import { type FlowEntry, total } from "../../../datapath/bridge/tables/flow-entry.ts";
import { TABLE_COUNT } from "../../../datapath/openflow/flow.ts";
import { formatFlow } from "../../../datapath/openflow/format-flow.ts";
import { parseField } from "../../../datapath/openflow/names.ts";
import { Batch, readFilter } from "./batch.ts";
import { splitVerb } from "./dump-file.ts";
import { header, type Input, type OfctlCommand, type OfctlCommands, type Request } from "./request.ts";

export function batched(usage: string, fill: (batch: Batch, request: Request) => void): OfctlCommand {
  return {
    usage,
    run(request) {
      const batch = new Batch(request);
      fill(batch, request);
      batch.commit();
    },
  };
}

function isGroup({ text }: Input): boolean {
  return text.startsWith("group_id=");
}

/** A file may hold both dumps, in either order. Flows need their groups, so those go first. */
function addFlows(batch: Batch): void {
  const lines = batch.readFile();
  for (const line of lines.filter(isGroup)) batch.putGroup(line, "add");
  for (const line of lines.filter((other) => !isGroup(other))) {
    const [verb = "add", input] = splitVerb(line, ["add", "modify", "modify_strict", "delete", "delete_strict"]);
    if (verb === "add") batch.addFlow(input);
    else if (verb.startsWith("modify")) batch.modifyFlows(input, verb.endsWith("strict"));
    else batch.deleteFlows(input, verb.endsWith("strict"));
  }
}

type Comparison = (a: FlowEntry, b: FlowEntry) => number;

/** Flows that do not match the field come last, whichever the direction. */
function comparison(name: string, direction: number, request: Request): Comparison {
  const field = name === "" || name === "priority" ? undefined : parseField({ text: name, offset: 0 }, request.names);
  const rank = ({ flow }: FlowEntry): bigint | number | undefined =>
    field ? flow.match.get(field)?.value : flow.priority;
  return (a, b) => {
    const [first, second] = [rank(a), rank(b)];
    if (first === undefined || second === undefined) return Number(first === undefined) - Number(second === undefined);
    return direction * (Number(first > second) - Number(first < second));
  };
}

function dumpFlows(request: Request): string[] {
  const { bridge, options, names } = request;
  const { now } = bridge.switch.clock;
  const orders = (options.get("--sort") ?? []).map((key) =>
    comparison(key.replace(/^-/, ""), key.startsWith("-") ? -1 : 1, request),
  );
  const entries = bridge.flows.list(readFilter(request, request.args[0], false));
  if (orders.length > 0) entries.sort((a, b) => orders.reduce((order, compare) => order || compare(a, b), 0));
  const lines = entries.map(({ flow, packets, bytes, created, used }) => {
    pulse();
    const statistics = { packets, bytes, duration: now - created, idle: now - Math.max(used, created) };
    return ` ${formatFlow(flow, names, options.has("--no-stats") ? undefined : statistics)}`;
  });
  const isBare = orders.length > 0 || options.has("--no-stats") || options.has("--names");
  return isBare ? lines : [header("OFPST_FLOW reply"), ...lines];
}

function dumpAggregate(request: Request): string[] {
  const entries = request.bridge.flows.list(readFilter(request, request.args[0], false));
  const counts = `packet_count=${total(entries, "packets")} byte_count=${total(entries, "bytes")} flow_count=${entries.length}`;
  return [`${header("OFPST_AGGREGATE reply")} ${counts}`];
}

/** Misses are not counted, so lookups print as unknown. A run of tables like the one before takes one line. */
function dumpTables({ bridge }: Request): string[] {
  const tables = Array.from({ length: TABLE_COUNT - 1 }, (_, table) => {
    const entries = bridge.flows.list({ table });
    return `    active=${entries.length}, lookup=?, matched=${total(entries, "packets")}`;
  });
  const lines = [header("OFPST_TABLE reply")];
  for (let first = 0, next = 1; first < tables.length; first = next++) {
    while (tables[next] === tables[first]) next++;
    if (first > 0) lines.push("");
    lines.push(`  table ${first}:`, tables[first]);
    if (next - first > 1)
      lines.push("", `  ${next - first > 2 ? `tables ${first + 1}...` : "table "}${next - 1}: ditto`);
  }
  return lines;
}

export const flowCommands: OfctlCommands = {
  "add-flow": batched("FLOW", (batch, { args }) => batch.addFlow(args[0])),
  "add-flows": batched("FILE", addFlows),
  "mod-flows": batched("FLOW", (batch, { args, options }) => batch.modifyFlows(args[0], options.has("--strict"))),
  "del-flows": batched("[FLOW]", (batch, { args, options }) => batch.deleteFlows(args[0], options.has("--strict"))),
  "replace-flows": batched("FILE", (batch) => batch.replaceFlows()),
  "dump-flows": { usage: "[FLOW]", run: dumpFlows },
  "dump-aggregate": { usage: "[FLOW]", run: dumpAggregate },
  "dump-tables": { usage: "", run: dumpTables },
};
