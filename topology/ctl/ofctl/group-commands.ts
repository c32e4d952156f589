/** Groups, meters and the TLV map. */
import { InputError } from "../../../datapath/base/errors.ts";
import type { Counter } from "../../../datapath/bridge/counter.ts";
import type { GroupEntry } from "../../../datapath/bridge/tables/group-table.ts";
import type { MeterEntry } from "../../../datapath/bridge/tables/meter-table.ts";
import { formatDuration, formatFlow, formatGroup, formatMeter } from "../../../datapath/openflow/format-flow.ts";
import { paddedHex } from "../../../datapath/openflow/literals.ts";
import { parseMeter, parseTlvMappings } from "../../../datapath/openflow/parse-group.ts";
import { TUNNEL_METADATA_WORDS } from "../../../datapath/packet/key.ts";
import { TUNNEL_METADATA_FIELDS } from "../../../datapath/tunnel/tlv-map.ts";
import { padded } from "../listing.ts";
import { type Batch, readId } from "./batch.ts";
import { splitVerb } from "./dump-file.ts";
import { batched } from "./flow-commands.ts";
import { header, type OfctlCommand, type OfctlCommands, type Request } from "./request.ts";

function addGroups(batch: Batch): void {
  for (const line of batch.readFile()) {
    const [verb = "add", input] = splitVerb(line, ["add", "modify", "add_or_mod", "delete"]);
    if (verb === "delete") batch.deleteGroups(input);
    else batch.putGroup(input, verb);
  }
}

function chosenGroups({ bridge, args }: Request): GroupEntry[] {
  const id = readId(args[0], "group_id");
  return bridge.groups.list().filter(({ group }) => id === undefined || group.id === id);
}

function chosenMeters({ bridge, args }: Request): MeterEntry[] {
  const id = readId(args[0], "meter");
  return bridge.meters.list().filter(({ meter }) => id === undefined || meter.id === id);
}

function age({ bridge }: Request, created: number): string {
  return formatDuration(bridge.switch.clock.now - created);
}

function groupStatistics(request: Request, entry: GroupEntry): string {
  const counts = ({ packets, bytes }: Counter): string => `packet_count=${packets},byte_count=${bytes}`;
  const users = request.bridge.flows.list({ outGroup: entry.group.id }).length;
  const buckets = entry.buckets.map((bucket, index) => `,bucket${index}:${counts(bucket)}`).join("");
  return ` group_id=${entry.group.id},duration=${age(request, entry.created)},ref_count=${users},${counts(entry)}${buckets}`;
}

function meterStatistics(request: Request, { meter, input, bands, created }: MeterEntry): string {
  const users = request.bridge.flows.list({ meter: meter.id }).length;
  return [
    `meter:${meter.id} flow_count:${users} packet_in_count:${input.packets} byte_in_count:${input.bytes} duration:${age(request, created)} bands:`,
    ...bands.map(({ packets, bytes }, index) => `${index}: packet_count:${packets} byte_count:${bytes}`),
  ].join("\n");
}

function meterListing(type: string, format: (request: Request, entry: MeterEntry) => string): OfctlCommand {
  return {
    usage: "[METER]",
    run: (request) => [
      header(type),
      ...chosenMeters(request).map((entry, index) => (index > 0 ? "\n" : "") + format(request, entry)),
    ],
  };
}

function deleteMappings(request: Request): void {
  const { bridge, args } = request;
  const { tlvMap } = bridge;
  const mappings = args.length > 0 ? request.parse(args[0], parseTlvMappings) : tlvMap.entries();
  const flows = bridge.flows.list().map(({ flow }) => formatFlow(flow, { tlvMap }));
  for (const { index } of mappings) {
    const mention = new RegExp(`tun_metadata${index}\\b`, "i");
    if (flows.some((flow) => mention.test(flow))) {
      throw new InputError(`flows still use tun_metadata${index}`, { hint: "Delete them first." });
    }
  }
  for (const { index } of mappings) tlvMap.delete(index);
  bridge.switch.invalidate();
}

function addMappings(request: Request): void {
  request.parse(request.args[0], (text) => request.bridge.tlvMap.add(...parseTlvMappings(text)));
  request.bridge.switch.invalidate();
}

function dumpMappings({ bridge }: Request): string[] {
  const slots = bridge.tlvMap.entries();
  const row = (...cells: (string | number)[]): string => padded([7, 6, 8], cells);
  return [
    header("NXT_TLV_TABLE_REPLY"),
    ` max option space=${TUNNEL_METADATA_WORDS * 4} max fields=${TUNNEL_METADATA_FIELDS}`,
    ` allocated option space=${slots.reduce((sum, { length }) => sum + length, 0)}`,
    "",
    " mapping table:",
    row("class", "type", "length", "  match field"),
    row("------", "----", "------", "  --------------"),
    ...slots.map((slot) =>
      row(paddedHex(slot.optionClass), paddedHex(slot.type), slot.length, `  tun_metadata${slot.index}`),
    ),
  ];
}

const deleteMeters: OfctlCommand = {
  usage: "[METER]",
  run: (request) => chosenMeters(request).forEach(({ meter }) => request.bridge.meters.delete(meter.id)),
};
const dumpMeters = meterListing("OFPST_METER_CONFIG reply", (_, { meter }) => formatMeter(meter));

export const groupCommands: OfctlCommands = {
  "add-group": batched("GROUP", (batch, { args }) => batch.putGroup(args[0], "add")),
  "add-groups": batched("FILE", addGroups),
  "mod-group": batched("GROUP", (batch, { args, options }) =>
    batch.putGroup(args[0], options.has("--may-create") ? "add_or_mod" : "modify"),
  ),
  "del-groups": batched("[GROUP]", (batch, { args }) => batch.deleteGroups(args[0])),
  "dump-groups": {
    usage: "[GROUP]",
    run: (request) => [
      header("OFPST_GROUP_DESC reply"),
      ...chosenGroups(request).map(({ group }) => ` ${formatGroup(group, request.names)}`),
    ],
  },
  "dump-group-stats": {
    usage: "[GROUP]",
    run: (request) => [
      header("OFPST_GROUP reply"),
      ...chosenGroups(request).map((entry) => groupStatistics(request, entry)),
    ],
  },
  "add-meter": {
    usage: "METER",
    run: (request) => request.bridge.meters.add(request.parse(request.args[0], parseMeter)),
  },
  "mod-meter": {
    usage: "METER",
    run: (request) => request.bridge.meters.modify(request.parse(request.args[0], parseMeter)),
  },
  "del-meter": deleteMeters,
  "del-meters": deleteMeters,
  "dump-meter": dumpMeters,
  "dump-meters": dumpMeters,
  "meter-stats": meterListing("OFPST_METER reply", meterStatistics),
  "add-tlv-map": { usage: "MAP", run: addMappings },
  "del-tlv-map": { usage: "[MAP]", run: deleteMappings },
  "dump-tlv-map": { usage: "", run: dumpMappings },
};
