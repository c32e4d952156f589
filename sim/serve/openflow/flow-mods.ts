/** Adding, changing and deleting flows, in OpenFlow 1.0's message, Nicira's, and that of the later versions. */
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import { credit } from "../../../datapath/bridge/counter.ts";
import { allActions, type FlowFilter } from "../../../datapath/bridge/tables/flow-filter.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import { type Flow, FLOW_FLAGS, type FlowFlag } from "../../../datapath/openflow/flow.ts";
import type { Match } from "../../../datapath/openflow/match.ts";
import type { Masked } from "../../../datapath/openflow/values.ts";
import { ones } from "../../../datapath/packet/address.ts";
import type { Change, Request } from "./request.ts";
import { readFlowActions } from "./wire/actions.ts";
import { checked } from "./wire/checked.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { readFixedMatch } from "./wire/fixed-match.ts";
import { readNxMatch, readOxmMatch } from "./wire/match.ts";
import { ALL_TABLES, NONE, Version } from "./wire/protocol.ts";

const Command = { add: 0, modify: 1, modifyStrict: 2, delete: 3, deleteStrict: 4 };
const KEEP_COOKIE = ones(64);

interface FlowMod {
  readonly command: number;
  readonly table: number;
  readonly match: Match;
  readonly priority: number;
  readonly idleTimeout: number;
  readonly hardTimeout: number;
  readonly importance?: number;
  readonly flags: readonly FlowFlag[];
  /** The cookie to give. */
  readonly cookie: bigint | undefined;
  readonly cookieFilter: Masked | undefined;
  readonly outPort: number | undefined;
  readonly outGroup?: number | undefined;
}

function flagNames(flags: number): FlowFlag[] {
  return FLOW_FLAGS.filter((_, bit) => flags & (1 << bit));
}

/** An extension puts the table in the command's high byte. */
function readOldFlowMod(request: Request, hasTables: boolean): FlowMod {
  const { body, type } = request;
  const fixedMatch = type === "flowMod" ? readFixedMatch(body) : undefined;
  const [cookie, word, idleTimeout, hardTimeout, priority] = [
    body.wide(8),
    body.u16(),
    body.u16(),
    body.u16(),
    body.u16(),
  ];
  const [outPort, flags] = [body.skip(4).optionalPort(Version.of10), flagNames(body.u16() & 3)];
  const { match, cookie: cookieFilter } = fixedMatch
    ? { match: fixedMatch, cookie: undefined }
    : readNxMatch(body, body.part(8).u16(), request);
  const [table, command] = hasTables ? [word >> 8, word & 0xff] : [ALL_TABLES, word];
  return {
    command,
    table,
    match,
    priority,
    idleTimeout,
    hardTimeout,
    outPort,
    cookieFilter,
    cookie: cookie === KEEP_COOKIE ? undefined : cookie,
    flags: command === Command.add ? [...flags, "reset_counts"] : flags,
  };
}

function readNewFlowMod(request: Request): FlowMod {
  const { body, version } = request;
  const [value, mask, table, command] = [body.wide(8), body.wide(8), body.u8(), body.u8()];
  const [idleTimeout, hardTimeout, priority] = [body.u16(), body.u16(), body.u16()];
  const [outPort, group, flags, importance] = [body.skip(4).optionalPort(version), body.u32(), body.u16(), body.u16()];
  return {
    command,
    table,
    priority,
    idleTimeout,
    hardTimeout,
    outPort,
    match: readOxmMatch(body, request),
    outGroup: group === NONE ? undefined : group,
    importance: version >= Version.of14 ? importance : 0,
    flags: flagNames(flags),
    cookie: command === Command.add ? value : undefined,
    cookieFilter: { value, mask },
  };
}

export function readFlowMod(request: Request, hasTables: boolean): Change {
  const { bridge, body, type, version } = request;
  const isOld = version === Version.of10 || type === "nxFlowMod";
  const mod = isOld ? readOldFlowMod(request, hasTables) : readNewFlowMod(request);
  const { command, match, priority, cookie, cookieFilter, outPort, outGroup, flags } = mod;
  if (command > Command.deleteStrict) throw new OpenFlowError("badFlowCommand", `there is no command ${command}`);
  const table = mod.table === ALL_TABLES ? undefined : mod.table;
  const strict = command === Command.modifyStrict || command === Command.deleteStrict;
  const filter = { table, match, priority, strict, cookie: cookieFilter };
  if (command >= Command.delete) {
    return (undo) => {
      undo?.push(restorer(bridge, { ...filter, outPort, outGroup }));
      bridge.flows.delete({ ...filter, outPort, outGroup });
    };
  }
  const actions = readFlowActions(body, request, match);
  const last = actions.at(-1);
  if (last?.type === "goto_table" && last.table <= (table ?? 0)) {
    throw new OpenFlowError("badTable", "goto_table can go only to a later table");
  }
  const { idleTimeout, hardTimeout, importance } = mod;
  const settings = { idleTimeout, hardTimeout, importance, flags, origin: { kind: "command" } };
  const flow: Flow = { table: table ?? 0, priority, match, actions, cookie: cookie ?? 0n, ...settings };
  return (undo) => {
    checkReferences(bridge, actions);
    if (command === Command.add) return add(bridge, flow, undo);
    undo?.push(restorer(bridge, filter));
    const count = bridge.flows.modify(filter, actions, { cookie, resetCounts: flags.includes("reset_counts") });
    // OpenFlow 1.0 adds a flow that it does not find.
    if (count === 0 && isOld && cookie !== undefined && !cookieFilter?.mask) add(bridge, flow, undo);
  };
}

function add(bridge: Bridge, flow: Flow, undo: (() => void)[] | undefined): void {
  const { table, match, priority } = flow;
  const overlaps = ({ flow: other }: { flow: Flow }): boolean =>
    other.priority === priority && !other.match.equals(match) && other.match.and(match) !== undefined;
  if (flow.flags?.includes("check_overlap") && bridge.flows.list({ table }).some(overlaps)) {
    throw new OpenFlowError("overlap", `another flow of priority ${priority} matches some of the same packets`);
  }
  const itself = { table, match, priority, strict: true };
  undo?.push(restorer(bridge, itself), () => bridge.flows.delete(itself));
  const [former] = flow.flags?.includes("reset_counts") ? [] : bridge.flows.list(itself);
  const entry = checked("tableFull", () => bridge.flows.add(flow));
  if (former) credit(entry, former.packets, former.bytes, former.used);
}

/** Returns a function that puts the chosen flows back as they now are. */
export function restorer(bridge: Bridge, filter: FlowFilter): () => void {
  const entries = bridge.flows.list(filter);
  return () => {
    for (const { flow, packets, bytes, used, created } of entries) {
      Object.assign(bridge.flows.add(flow), { packets, bytes, used, created });
    }
  };
}

export function checkReferences({ groups, meters }: Bridge, actions: readonly Action[]): void {
  for (const action of allActions(actions)) {
    if (action.type === "group" && !groups.get(action.id)) {
      throw new OpenFlowError("badOutGroup", `there is no group ${action.id}`);
    }
    if (action.type === "meter" && !meters.get(action.id)) {
      throw new OpenFlowError("invalidMeter", `there is no meter ${action.id}`);
    }
  }
}
