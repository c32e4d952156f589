/** What a bridge says of itself and its tables. */
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import { type FlowEntry, total } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Field } from "../../../datapath/openflow/field.ts";
import { TABLE_COUNT } from "../../../datapath/openflow/flow.ts";
import manifest from "../../../package.json" with { type: "json" };
import { portDescription, portsOf } from "./ports.ts";
import type { Listing, Request } from "./request.ts";
import { Instruction, standardActions } from "./wire/action-types.ts";
import { fixedText, join, type Parts, property, sized, u8, u16, u32, u64, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { MATCHABLE_FIELDS } from "./wire/match.ts";
import { headerBytes } from "./wire/oxm.ts";
import { MAX_MESSAGE_BYTES, Version } from "./wire/protocol.ts";

/** Open vSwitch hides its last table. */
const TABLES = Array.from({ length: TABLE_COUNT - 1 }, (_, table) => table);
const Capability = { statistics: 0x47, groupStatistics: 0x8, arpAddresses: 0x80, bundles: 0x200 };
const FEATURES_BYTES = 32;
const ALL_WILDCARDS = 0x3f_ffff;
/** What Open vSwitch reports for a table without a limit. */
const MAX_FLOWS = 1_000_000;
// prettier-ignore
const TableProperty = {
  instructions: 0, nextTables: 2, writeActions: 4, applyActions: 6, match: 8, wildcards: 10, writeFields: 12,
  applyFields: 14,
};

export function actionBits(version: number): number {
  return Object.values(standardActions(version)).reduce((bits, number) => bits | (1 << number), 0);
}

export function sendFeatures(request: Request): void {
  const { bridge, version } = request;
  const head = [u64(bridge.datapathId), u32(0), u8(TABLES.length), zeros(3)];
  if (version !== Version.of10) {
    const bundles = version >= Version.of14 ? Capability.bundles : 0;
    return request.reply(
      "featuresReply",
      head,
      u32(Capability.statistics | Capability.groupStatistics | bundles),
      u32(0),
    );
  }
  // A reply that is full tells the client to ask for the list of ports.
  const ports = portsOf(bridge).map((port) => portDescription(port, version));
  const room = Math.floor((MAX_MESSAGE_BYTES - FEATURES_BYTES) / (ports[0]?.length ?? 1));
  const capabilities = u32(Capability.statistics | Capability.arpAddresses);
  request.reply("featuresReply", head, capabilities, u32(actionBits(version)), ports.slice(0, room));
}

export const describeSwitch: Listing = ({ bridge }) => [
  [
    ["ovnlab", "Simulated Open vSwitch", manifest.version].map((text) => fixedText(text, 256)),
    [fixedText("None", 32), fixedText(`${bridge.name} on ${bridge.switch.name}`, 256)],
  ],
];

function tableName({ tableNames }: Bridge, table: number): Parts {
  return fixedText(tableNames.get(table) ?? "", 32);
}

/** Misses are not counted, so the number of lookups is unknown. */
export const listTableStatistics: Listing = ({ bridge, version }) => {
  const byTable = TABLES.map((): FlowEntry[] => []);
  for (const entry of bridge.flows.list()) byTable[entry.flow.table]?.push(entry);
  return byTable.map((entries, table) => [
    [u8(table), zeros(3)],
    version === Version.of10 ? [tableName(bridge, table), u32(ALL_WILDCARDS), u32(MAX_FLOWS)] : [],
    [u32(entries.length), u64(-1n), u64(total(entries, "packets"))],
  ]);
};

export const listTableFeatures: Listing = ({ bridge, body, version }) => {
  if (body.remaining > 0) throw new OpenFlowError("notPermitted", "the features of tables are fixed");
  const types = (numbers: readonly number[]): Parts => numbers.map((number) => [u16(number), u16(4)]);
  const headers = (list: readonly Field[], showsMasks: boolean): Parts =>
    list.map((field) => headerBytes(field, version, showsMasks && field.maskable));
  const actions = types(Object.values(standardActions(version)));
  const writable = MATCHABLE_FIELDS.filter((field) => field.writable);
  const common = join(
    property(TableProperty.instructions, types(Object.values(Instruction))),
    [TableProperty.writeActions, TableProperty.applyActions].map((type) => property(type, actions)),
    [TableProperty.writeFields, TableProperty.applyFields].map((type) => property(type, headers(writable, false))),
    property(TableProperty.match, headers(MATCHABLE_FIELDS, true)),
    property(TableProperty.wildcards, headers(MATCHABLE_FIELDS, false)),
  );
  return TABLES.map((table) => {
    const head = [zeros(2), u8(table), zeros(5), tableName(bridge, table), u64(-1n), u64(-1n), u32(0), u32(MAX_FLOWS)];
    return sized(0, head, property(TableProperty.nextTables, Uint8Array.from(TABLES.slice(table + 1))), common);
  });
};
