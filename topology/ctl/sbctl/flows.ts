import type { AnyRow } from "../../ovsdb/row.ts";
import type { DatapathBinding, LogicalFlow, SouthboundDb } from "../../ovsdb/schemas/southbound.ts";
import type { Call, Command, Commands } from "../command.ts";
import { findRecord, getRecord } from "../generic/names.ts";
import { sortedBy } from "../listing.ts";

type SbCall = Call<SouthboundDb>;

/** The flows of one pipeline of one datapath, in the order of lookup. */
interface Section {
  readonly datapath: DatapathBinding;
  readonly pipeline: string;
  readonly flows: readonly LogicalFlow[];
}

const PARTIAL_UUID = /^(?:0x)?([\da-f][\da-f-]*)$/i;

function getDatapath(call: SbCall, word: string): DatapathBinding {
  return getRecord(call, call.db.layout("Datapath_Binding"), word) as AnyRow as DatapathBinding;
}

function flowsOf({ db }: SbCall, datapath: DatapathBinding): LogicalFlow[] {
  const groups = db.referrers(datapath, "Logical_DP_Group", "datapaths");
  const shared = groups.flatMap((group) => db.referrers(group, "Logical_Flow", "logical_dp_group"));
  return sortedBy(
    [...db.referrers(datapath, "Logical_Flow", "logical_datapath"), ...shared],
    (flow) => flow.table_id,
    (flow) => -flow.priority,
    (flow) => flow.match,
    (flow) => flow.actions,
  );
}

function sectionsOf(
  call: SbCall,
  only: DatapathBinding | undefined,
  wanted: (flow: LogicalFlow) => boolean,
): Section[] {
  const datapaths = sortedBy(
    only ? [only] : call.db.rows("Datapath_Binding"),
    (row) => row.external_ids.get("name") ?? "",
  );
  return datapaths.flatMap((datapath) => {
    const flows = flowsOf(call, datapath).filter(wanted);
    return ["ingress", "egress"]
      .map((pipeline) => ({ datapath, pipeline, flows: flows.filter((flow) => flow.pipeline === pipeline) }))
      .filter((section) => section.flows.length > 0);
  });
}

function namesOf({ external_ids: ids }: DatapathBinding): string {
  const names = [ids.get("name"), ids.get("name2")].filter((name) => name !== undefined);
  return names.map((name) => `"${name}"`).join(" aka ");
}

function describeDatapath(datapath: DatapathBinding): string {
  return `${namesOf(datapath)} (${datapath._uuid})`;
}

function describeTable({ table_id, external_ids }: LogicalFlow): string {
  return `table=${String(table_id).padEnd(2)}(${(external_ids.get("stage-name") ?? "").padEnd(19)})`;
}

function cookie(call: SbCall, row: AnyRow): string {
  return call.has("--uuid") ? `uuid=0x${row._uuid.slice(0, 8)}, ` : "";
}

function readPrefixes(call: SbCall, words: readonly string[]): string[] {
  return words.map((word) => {
    const digits = PARTIAL_UUID.exec(word)?.[1];
    if (digits === undefined) throw call.error(`"${word}" is not the beginning of a flow's UUID`, word);
    return digits.toLowerCase().replace(/^0+/, "");
  });
}

/** The other rows from which a controller makes OpenFlow flows. */
function printOtherSources(call: SbCall, only: DatapathBinding | undefined): void {
  const section = <Row extends AnyRow & { datapath?: DatapathBinding }>(
    title: string,
    rows: readonly Row[],
    describe: (row: Row) => string,
  ): void => {
    const chosen = rows.filter((row) => !only || !row.datapath || row.datapath === only);
    if (chosen.length > 0) call.print(`\n${title}:`);
    for (const row of chosen) {
      const place = row.datapath && !only ? `datapath=${namesOf(row.datapath)}, ` : "";
      call.print(`  ${cookie(call, row)}${place}${describe(row)}`);
    }
  };
  section("Port Bindings", call.db.rows("Port_Binding"), ({ logical_port, tunnel_key }) => {
    return `logical_port=${logical_port}, tunnel_key=${String(tunnel_key).padEnd(5)}`;
  });
  section("MAC Bindings", call.db.rows("MAC_Binding"), ({ logical_port, ip, mac }) => {
    return `logical_port=${logical_port}, ip=${ip}, mac=${mac}`;
  });
  section("MC Groups", call.db.rows("Multicast_Group"), ({ name, tunnel_key, ports }) => {
    return `name=${name}, tunnel_key=${tunnel_key}, ports=(${ports.map((port) => port.logical_port).join(", ")})`;
  });
  section("Chassis", call.db.rows("Chassis"), ({ name }) => `name=${name}`);
}

function listFlows(call: SbCall): void {
  const [first] = call.args;
  const namesFlow =
    first === undefined || (PARTIAL_UUID.test(first) && !findRecord(call, call.db.layout("Datapath_Binding"), first));
  const only = namesFlow ? undefined : getDatapath(call, first);
  const prefixes = readPrefixes(call, call.args.slice(only ? 1 : 0));
  const wanted = (flow: LogicalFlow): boolean =>
    prefixes.length === 0 || prefixes.some((prefix) => flow._uuid.replace(/^0+/, "").startsWith(prefix));
  for (const option of ["--ovs", "--stats"]) {
    if (call.has(option)) call.warn(`${option} has no effect`, option, "Use ofctl dump-flows on a chassis.");
  }
  for (const { datapath, pipeline, flows } of sectionsOf(call, only, wanted)) {
    call.print(`Datapath: ${describeDatapath(datapath)}  Pipeline: ${pipeline}`);
    for (const flow of flows) {
      const head = `${cookie(call, flow)}${describeTable(flow)}`;
      call.print(
        `  ${head}, priority=${String(flow.priority).padEnd(5)}, match=(${flow.match}), action=(${flow.actions})`,
      );
    }
  }
  if (call.has("--vflows")) printOtherSources(call, only);
}

function countFlows(call: SbCall): void {
  const only = call.args.length > 0 ? getDatapath(call, call.args[0]) : undefined;
  let total = 0;
  for (const { datapath, pipeline, flows } of sectionsOf(call, only, () => true)) {
    const tables = new Map<string, number>();
    for (const table of flows.map(describeTable)) tables.set(table, (tables.get(table) ?? 0) + 1);
    call.print(`Datapath: ${describeDatapath(datapath)}  Pipeline: ${pipeline}`);
    for (const [table, count] of tables) call.print(`  ${table} lflows=${count}`);
    call.print(
      `Total number of logical flows in the datapath ${describeDatapath(datapath)} Pipeline: ${pipeline} = ${flows.length}\n`,
    );
    total += flows.length;
  }
  call.print(`Total number of logical flows = ${total}`);
}

function flushMulticast(call: SbCall): void {
  const { db, args } = call;
  const rows =
    args.length > 0 ? db.referrers(getDatapath(call, args[0]), "IP_Multicast", "datapath") : db.rows("IP_Multicast");
  for (const row of rows) db.update(row, { seq_no: row.seq_no + 1 });
}

/** Has the flows written outside the line's transaction, so that a failing command does not undo the writing. */
function prepare(call: SbCall): void {
  call.db.count("Logical_Flow");
}

const listing: Command<SouthboundDb> = {
  usage: "[--uuid] [--ovs[=REMOTE]] [--stats] [--vflows] [DATAPATH] [FLOW]...",
  prepare,
  run: listFlows,
};

export const flowCommands: Commands<SouthboundDb> = {
  "lflow-list": listing,
  "dump-flows": listing,
  "count-flows": { usage: "[DATAPATH]", prepare, run: countFlows },
  "ip-multicast-flush": { usage: "[SWITCH]", run: flushMulticast },
};
