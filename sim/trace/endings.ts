/** How one branch ended, and why. */
import type { DropReason, Lookup } from "../../datapath/bridge/trace.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import { controllerOrigin } from "../lflow/origin.ts";
import { type Branch, lookupsOf } from "./branches.ts";
import { describePacket } from "./describe.ts";
import { explainMiss } from "./misses.ts";
import type { Disposition, Drop } from "./model.ts";
import { datapathName, isMulticastKey, type Names, portKeyOf } from "./names.ts";
import { reasonByStage } from "./stage-reasons.ts";
import { unknownReason } from "./unknown.ts";

export function dispositionOf(branch: Branch, names: Names): Disposition {
  const last = branch[branch.length - 1].event;
  if (last.kind === "deliver") {
    return { kind: "delivered", to: last.to, summary: describePacket(last.frame), hex: toHex(last.frame) };
  }
  const reported = last.kind === "drop" ? last.reason : undefined;
  const index = branch.findLastIndex(({ event, aside }) => !aside && !["drop", "note"].includes(event.kind));
  const { event } = branch[index];
  const lookup = lookupsOf(branch).at(-1);
  if (!lookup || !["lookup", "group", "conntrack", "controller"].includes(event.kind)) {
    return { kind: "dropped", drop: dropOutsideTables(branch, event.kind, reported), incidental: false };
  }
  const isConsumed = branch.slice(index).some((visit) => visit.event.kind === "controller");
  if (isConsumed && !reported && !reasonOf(lookup)) return { kind: "consumed", text: "the controller keeps it" };
  const drop = dropInTables(branch, lookup, reported, names);
  return { kind: "dropped", drop, incidental: isIncidental(branch, lookup, names) };
}

/** Whether the branch is that of one copy among the several that a multicast group made. */
export function isFlooded(branch: Branch, names: Names): boolean {
  return lookupsOf(branch).some((lookup) => isMulticastKey(portKeyOf(lookup.key, "outport")) && names.isOvn(lookup));
}

/** A flood offers a copy to every port and chassis, and counts on the output tables to discard the needless ones. */
function isIncidental(branch: Branch, { table }: Lookup, names: Names): boolean {
  const { remoteOutput, egress, saveInPort } = names.network.layout;
  return ((table >= remoteOutput && table < egress) || table >= saveInPort) && isFlooded(branch, names);
}

/** What becomes of the copies of a flood that reach somebody whom it was not meant for. */
const BYSTANDERS_CODES = new Set(
  "not-connected wrong-mac no-guest not-for-router not-forwarded wrong-chassis flooded-to-nobody input-port vlan".split(
    " ",
  ),
);

/** Whether the packet only prepares the way for a later one, as a fragment does for the last of its datagram. */
export function isHeld({ code }: Drop): boolean {
  return code === "fragment-held" || code === "segment-held" || code === "affinity-learnt";
}

/** A copy's disposition, given that the packet had other copies too. */
export function amongCopies(disposition: Disposition): Disposition {
  const isRoutine =
    disposition.kind === "dropped" && (BYSTANDERS_CODES.has(disposition.drop.code) || isHeld(disposition.drop));
  return isRoutine ? { ...disposition, incidental: true } : disposition;
}

function reasonOf({ flow }: Lookup): DropReason | undefined {
  const origin = flow && controllerOrigin(flow);
  return unknownReason(flow) ?? (origin?.kind === "logical" ? origin.flow.drop : origin?.drop);
}

/** A drop at the place of one lookup, for the cause of another. */
export function dropAt(lookup: Lookup, { code, text }: DropReason, names: Names, blamed: Lookup = lookup): Drop {
  const datapath = names.isOvn(lookup) ? names.datapathOf(lookup.key) : undefined;
  return {
    chassis: lookup.place.host,
    datapath: datapath && datapathName(datapath),
    stage: names.stage(lookup),
    code,
    reason: text,
    source: (names.cause(blamed.flow) ?? names.cause(lookup.flow))?.source,
  };
}

export function dropInTables(branch: Branch, lookup: Lookup, reported: DropReason | undefined, names: Names): Drop {
  const own = reasonOf(lookup);
  const mayEnforce = own ? !names.cause(lookup.flow) : lookup.flow?.actions.length === 0;
  const verdict = mayEnforce ? earlierVerdict(branch, lookup, names) : undefined;
  if (verdict) return dropAt(verdict.aside ? lookup : verdict.lookup, verdict.reason, names, verdict.lookup);
  if (own) return dropAt(lookup, own, names);
  const origin = lookup.flow && controllerOrigin(lookup.flow);
  const miss = explainMiss(lookup, names);
  if (miss) return { ...dropAt(lookup, miss.reason, names), source: miss.source };
  if (origin?.kind === "logical" && (!reported || lookup.flow?.actions.length === 0)) {
    return dropAt(lookup, reasonByStage(origin.flow, datapathName(origin.datapath)), names);
  }
  if (reported) return dropAt(lookup, reported, names);
  if (lookup.flow) return dropAt(lookup, { code: "no-output", text: "the flow that matches sends it nowhere" }, names);
  const unmatched = {
    code: "no-output",
    text: `no flow in table ${lookup.table} of ${lookup.place.bridge} matches it`,
  };
  // The flow that led to the table is the nearest thing to a line at fault.
  return dropAt(lookup, unmatched, names, lookupsOf(branch).at(-2));
}

interface Verdict {
  readonly lookup: Lookup;
  readonly reason: DropReason;
  readonly aside: boolean;
}

/** The flow, earlier in the same pipeline, that marked the packet for `enforcer` to drop. */
function earlierVerdict(branch: Branch, enforcer: Lookup, names: Names): Verdict | undefined {
  const { ingress, egress, physicalToLogical } = names.network.layout;
  const isStart = ({ table }: Lookup): boolean => [physicalToLogical, ingress, egress].includes(table);
  if (isStart(enforcer)) return undefined;
  for (let index = branch.findIndex(({ event }) => event === enforcer) - 1; index >= 0; index--) {
    const { event, aside } = branch[index];
    if (event.kind === "controller" && !aside) break;
    if (event.kind !== "lookup") continue;
    const reason = reasonOf(event);
    if (reason) return { lookup: event, reason, aside };
    if (isStart(event)) break;
  }
  return undefined;
}

function dropOutsideTables(branch: Branch, after: string, reported: DropReason | undefined): Drop {
  const places = branch.flatMap(({ event }) => ("place" in event && event.place ? event.place : []));
  const stage = after === "send" || after === "deliver" ? "guest" : after === "tunnel" ? "underlay" : "port";
  const { code, text } = reported ?? { code: "not-connected", text: "nothing is connected at the other end" };
  return { chassis: places.at(-1)?.host, stage, code, reason: text };
}
