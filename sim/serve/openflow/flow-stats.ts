/** Flows and their counters, as dumps and as notices of removal. */
import { type FlowEntry, total } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { FlowFilter } from "../../../datapath/bridge/tables/flow-filter.ts";
import { type Flow, FLOW_FLAGS } from "../../../datapath/openflow/flow.ts";
import type { Listing, Request } from "./request.ts";
import { flowActionsBytes } from "./wire/actions.ts";
import { duration, join, padded, type Parts, property, sized, u8, u16, u32, u64, zeros } from "./wire/bytes.ts";
import { fixedMatchBytes, readFixedMatch } from "./wire/fixed-match.ts";
import { entriesBytes, oxmMatchBytes, readNxMatch, readOxmMatch } from "./wire/match.ts";
import type { Dialect } from "./wire/oxm.ts";
import { ALL_TABLES, type MessageType, NONE, Version } from "./wire/protocol.ts";

/** OpenFlow 1.5 lists counters as it does fields. */
const OXS_CLASS = 0x8002;
const Statistic = { duration: 0, idle: 1, flows: 3, packets: 4, bytes: 5 };

function statistics(values: Partial<Record<keyof typeof Statistic, Parts>>): Parts {
  const entries = Object.entries(values).map(([name, parts]) => {
    const value = join(parts);
    return [u16(OXS_CLASS), u8(Statistic[name as keyof typeof Statistic] << 1), u8(value.length), value];
  });
  return property(0, entries);
}

function statisticsOf({ created, used, packets, bytes }: FlowEntry, now: number): Parts {
  const idle = duration(now - Math.max(used, created));
  return statistics({ duration: duration(now - created), idle, packets: u64(packets), bytes: u64(bytes) });
}

function chosenTable(table: number): number | undefined {
  return table === ALL_TABLES ? undefined : table;
}

function readFilter(request: Request, isNicira: boolean): FlowFilter {
  const { body, version } = request;
  if (isNicira) {
    const [outPort, length, table] = [body.optionalPort(Version.of10), body.u16(), body.part(4).u8()];
    return { outPort, table: chosenTable(table), ...readNxMatch(body, length, request) };
  }
  if (version === Version.of10) {
    return { match: readFixedMatch(body), table: chosenTable(body.u8()), outPort: body.skip(1).optionalPort(version) };
  }
  const [table, outPort, group] = [chosenTable(body.u8()), body.skip(3).optionalPort(version), body.u32()];
  const cookie = { value: body.skip(4).wide(8), mask: body.wide(8) };
  return { table, outPort, outGroup: group === NONE ? undefined : group, cookie, match: readOxmMatch(body, request) };
}

function limitsOf({ priority, idleTimeout = 0, hardTimeout = 0 }: Flow): Parts {
  return [u16(priority), u16(idleTimeout), u16(hardTimeout)];
}

function flowBytes(entry: FlowEntry, request: Request, isNicira: boolean): Parts {
  const { version } = request;
  const { now } = request.bridge.switch.clock;
  const { flow, created, used } = entry;
  const [table, age, limits] = [[u8(flow.table), zeros(1)], duration(now - created), limitsOf(flow)];
  const counts = [u64(flow.cookie), u64(entry.packets), u64(entry.bytes)];
  const actions = flowActionsBytes(flow.actions, version);
  if (isNicira) {
    const match = entriesBytes(flow.match, request);
    // Ages are sent plus one, so that 0 can say "unknown".
    const ages = [u16(Math.min(0xffff, Math.floor((now - Math.max(used, created)) / 1000) + 1)), zeros(2)];
    return sized(0, zeros(2), table, age, limits, u16(match.length), ages, counts, padded(match), actions);
  }
  if (version === Version.of10) {
    return sized(0, zeros(2), table, fixedMatchBytes(flow.match), age, limits, zeros(6), counts, actions);
  }
  const flags = FLOW_FLAGS.reduce((all, flag, bit) => (flow.flags?.includes(flag) ? all | (1 << bit) : all), 0);
  const settings = [limits, u16(flags), u16(version >= Version.of14 ? (flow.importance ?? 0) : 0)];
  const match = oxmMatchBytes(flow.match, request);
  if (version < Version.of15) return sized(0, zeros(2), table, age, settings, zeros(2), counts, match, actions);
  return sized(0, zeros(4), table, settings, u64(flow.cookie), match, statisticsOf(entry, now), actions);
}

export function listFlows(isNicira: boolean): Listing {
  return (request) =>
    request.bridge.flows.list(readFilter(request, isNicira)).map((entry) => flowBytes(entry, request, isNicira));
}

export function aggregateFlows(isNicira: boolean): Listing {
  return (request) => {
    const entries = request.bridge.flows.list(readFilter(request, isNicira));
    const [packets, bytes, flows] = [u64(total(entries, "packets")), u64(total(entries, "bytes")), u32(entries.length)];
    return [
      request.version >= Version.of15 ? statistics({ packets, bytes, flows }) : [packets, bytes, flows, zeros(4)],
    ];
  };
}

export function removalMessage(
  entry: FlowEntry,
  reason: number,
  now: number,
  dialect: Dialect,
  isNicira: boolean,
): [MessageType, Parts] {
  const { cookie, priority, table, match, idleTimeout = 0, hardTimeout = 0 } = entry.flow;
  const head = (last: number): Parts => [
    u64(cookie),
    u16(priority),
    u8(reason),
    u8(last),
    duration(now - entry.created),
  ];
  const [idle, counts] = [u16(idleTimeout), [u64(entry.packets), u64(entry.bytes)]];
  if (dialect.version >= Version.of15) {
    const fixed = [u8(table), u8(reason), limitsOf(entry.flow), u64(cookie)];
    return ["flowRemoved", [fixed, oxmMatchBytes(match, dialect), statisticsOf(entry, now)]];
  }
  if (dialect.version !== Version.of10) {
    return ["flowRemoved", [head(table), idle, u16(hardTimeout), counts, oxmMatchBytes(match, dialect)]];
  }
  if (!isNicira) return ["flowRemoved", [fixedMatchBytes(match), head(0), idle, zeros(2), counts]];
  const entries = entriesBytes(match, dialect);
  return ["nxFlowRemoved", [head(table + 1), idle, u16(entries.length), counts, padded(entries)]];
}
