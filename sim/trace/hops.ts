import { Snapshot } from "../../datapath/bridge/snapshot.ts";
import { Lookup, type TraceEvent } from "../../datapath/bridge/trace.ts";
import { describeFrame } from "../../datapath/packet/codec.ts";
import { CtState, type Key, Word } from "../../datapath/packet/key.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import type { Branch, Visit } from "./branches.ts";
import { headerChanges } from "./changes.ts";
import { withEvidence } from "./evidence.ts";
import type { Change, ConntrackStep, Hop, LookupStep, TraceStep } from "./model.ts";
import type { Names } from "./names.ts";
import { registerChanges } from "./registers.ts";
import { tunnelStep } from "./tunnel.ts";

type Conntrack = Extract<TraceEvent, { kind: "conntrack" }>;

const NO_CHANGES: readonly Change[] = [];
const STATES = Object.entries(CtState).filter(([name]) => name !== "trk");

/** Turns a branch into hops of steps. What it has in common with the branch before is made once. */
export function hopsOf(branch: Branch, names: Names): Hop[] {
  const hops: Hop[] = [];
  let steps: TraceStep[] = [];
  let lookup: Lookup | undefined;
  for (let index = 0; index < branch.length; index++) {
    const visit = branch[index];
    const { event, kind } = visit;
    if (event instanceof Lookup) lookup = event;
    else if (event.kind === "receive") {
      hops.push({ chassis: event.place.host, bridge: event.place.bridge, inPort: event.port, steps: (steps = []) });
      lookup = undefined;
    }
    const next = kind === "lookup" || kind === "conntrack" ? nextSighting(branch, index) : undefined;
    // What a step changed depends on which way the packet went. Branches that go the same way come together.
    if (visit.step === undefined || visit.stepLeadsTo !== next) {
      visit.step = stepOf(visit, next?.event, lookup, names);
      visit.stepLeadsTo = next;
    }
    if (visit.step) steps.push(visit.step);
  }
  return hops;
}

function stepOf(
  { event, aside }: Visit,
  next: TraceEvent | undefined,
  lookup: Lookup | undefined,
  names: Names,
): TraceStep | undefined {
  if (event instanceof Lookup) return withEvidence(lookupStep(event, aside, next, names), event);
  const ovn = lookup && names.isOvn(lookup) ? names : undefined;
  switch (event.kind) {
    case "conntrack": {
      const nat = lookup && isTranslated(event) ? headerChanges(lookup.fields.rest, event.key).filter(isNatField) : [];
      return withEvidence(conntrackStep(event, [...nat, ...changesUntil(new Snapshot(event.key), next, ovn)]), event);
    }
    case "tunnel":
      return tunnelStep(event.frame, lookup && ovn?.datapathOf(lookup.fields.registers), names);
    case "group":
      return { kind: "note", text: `group ${event.id} takes bucket ${event.bucket}`, detail: true };
    case "controller":
      return { kind: "note", text: `to the controller: ${event.request ?? describeFrame(event.frame)}`, detail: true };
    case "note":
      return event;
    default:
      return undefined;
  }
}

function lookupStep(lookup: Lookup, aside: boolean, next: TraceEvent | undefined, names: Names): LookupStep {
  const { table, flow, fields } = lookup;
  const about = flow && names.about(flow);
  const isOvn = about?.isOvn || names.isOvn(lookup);
  const position = isOvn ? names.position(fields.registers) : undefined;
  return {
    kind: "lookup",
    table,
    stage: about?.stage ?? names.stage(lookup),
    aside,
    datapath: position?.datapath,
    inport: position?.inport,
    outport: position?.outport,
    openflow: about?.openflow,
    logical: about?.logical,
    purpose: about?.purpose,
    cause: about?.cause,
    changes: changesUntil(fields, next, isOvn ? names : undefined),
  };
}

/** The next visit that shows the packet's fields. */
function nextSighting(branch: Branch, index: number): Visit | undefined {
  for (let later = index + 1; later < branch.length; later++) {
    const { kind, aside } = branch[later];
    // What a controller sends is a packet of its own making.
    if (kind === "controller" ? !aside : kind !== "note" && kind !== "group" && kind !== "drop") return branch[later];
  }
  return undefined;
}

let scratch: Packet | undefined;

function headersOf(frame: Uint8Array): Key {
  (scratch ??= new Packet()).load(frame);
  return scratch.key;
}

function changesUntil(fields: Snapshot, next: TraceEvent | undefined, names: Names | undefined): readonly Change[] {
  if (next instanceof Lookup) {
    if (next.fields === fields) return NO_CHANGES;
    return registerChanges(fields, next.fields, names, headerChanges(fields.rest, next.fields.rest));
  }
  if (next?.kind === "output") return headerChanges(fields.rest, headersOf(next.frame));
  if (next?.kind !== "conntrack") return [];
  const headers = headerChanges(fields.rest, next.key).filter((change) => !isTranslated(next) || !isNatField(change));
  return registerChanges(fields, new Snapshot(next.key), names, headers);
}

function isTranslated({ key }: Conntrack): boolean {
  return (key[Word.ctState] & (CtState.snat | CtState.dnat)) !== 0;
}

function isNatField({ field }: Change): boolean {
  return /^(?!eth).*\.(?:src|dst)$/.test(field);
}

function conntrackStep({ zone, commit, key, entry }: Conntrack, changes: Change[]): ConntrackStep {
  const state: string[] = [];
  for (const flag of STATES) if (key[Word.ctState] & flag[1]) state.push(flag[0]);
  return { kind: "conntrack", zone, commit, state, entry, changes };
}
