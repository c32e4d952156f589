import type { TraceEvent } from "../../datapath/bridge/trace.ts";
import type { Flow } from "../../datapath/openflow/flow.ts";
import { formatActions } from "../../datapath/openflow/format-actions.ts";
import { formatMatch } from "../../datapath/openflow/format-match.ts";
import { describeFrame } from "../../datapath/packet/codec.ts";
import { CtState, type Key, Word } from "../../datapath/packet/key.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import { controllerOrigin } from "../lflow/origin.ts";
import type { Branch, Lookup, Visit } from "./branches.ts";
import { headerChanges, registerChanges } from "./changes.ts";
import { withEvidence } from "./evidence.ts";
import type { Change, ConntrackStep, Hop, LookupStep, TraceStep } from "./model.ts";
import { type Names, portKeyOf } from "./names.ts";
import { tunnelStep } from "./tunnel.ts";

type Conntrack = Extract<TraceEvent, { kind: "conntrack" }>;

interface Variant {
  readonly next: Visit | undefined;
  readonly step: TraceStep | undefined;
}

/** Turns branches into hops of steps. What two branches have in common is made once. */
export class HopBuilder {
  private readonly names: Names;
  /** A step is known by its visit and the next, because what it changed depends on which way the packet went. */
  private readonly steps = new Map<Visit, Variant>();

  constructor(names: Names) {
    this.names = names;
  }

  hopsOf(branch: Branch): Hop[] {
    const hops: (Hop & { steps: TraceStep[] })[] = [];
    let lookup: Lookup | undefined;
    branch.forEach((visit, index) => {
      const { event } = visit;
      if (event.kind === "receive") {
        hops.push({ chassis: event.place.host, bridge: event.place.bridge, inPort: event.port, steps: [] });
        lookup = undefined;
      }
      if (event.kind === "lookup") lookup = event;
      const step = this.shared(visit, nextSighting(branch, index), lookup);
      if (step) hops[hops.length - 1]?.steps.push(step);
    });
    return hops;
  }

  private shared(visit: Visit, next: Visit | undefined, lookup: Lookup | undefined): TraceStep | undefined {
    const known = this.steps.get(visit);
    // Branches come in the tree's order, so those that go the same way come together.
    if (known && known.next === next) return known.step;
    const step = withEvidence(this.stepOf(visit, next?.event, lookup), visit.event);
    this.steps.set(visit, { next, step });
    return step;
  }

  private stepOf(
    { event, aside }: Visit,
    next: TraceEvent | undefined,
    lookup: Lookup | undefined,
  ): TraceStep | undefined {
    const names = lookup && this.names.isOvn(lookup) ? this.names : undefined;
    switch (event.kind) {
      case "lookup":
        return this.lookupStep(event, aside, changesUntil(event.key, next, names));
      case "conntrack": {
        const nat = lookup && isTranslated(event) ? headerChanges(lookup.key, event.key).filter(isNatField) : [];
        return conntrackStep(event, [...nat, ...changesUntil(event.key, next, names)]);
      }
      case "tunnel":
        return tunnelStep(event.frame, lookup && names?.datapathOf(lookup.key), this.names);
      case "group":
        return { kind: "note", text: `group ${event.id} takes bucket ${event.bucket}`, detail: true };
      case "controller":
        return {
          kind: "note",
          text: `to the controller: ${event.request ?? describeFrame(event.frame)}`,
          detail: true,
        };
      case "note":
        return event;
      default:
        return undefined;
    }
  }

  private lookupStep(lookup: Lookup, aside: boolean, changes: Change[]): LookupStep {
    const { names } = this;
    const { table, flow, key } = lookup;
    const datapath = names.isOvn(lookup) ? names.datapathOf(key) : undefined;
    const text = flow && textOf(flow);
    return {
      kind: "lookup",
      table,
      stage: names.stage(lookup),
      aside,
      datapath: datapath && names.label(datapath),
      inport: names.port(datapath, portKeyOf(key, "inport")),
      outport: names.port(datapath, portKeyOf(key, "outport")),
      openflow: text?.openflow,
      logical: text?.logical,
      purpose: text?.purpose,
      cause: names.cause(flow),
      changes,
    };
  }
}

type FlowTexts = Pick<LookupStep, "openflow" | "logical" | "purpose">;

/** A flow never changes, and most traces pass the same few. */
const flowTexts = new WeakMap<Flow, FlowTexts>();

function textOf(flow: Flow): FlowTexts {
  let texts = flowTexts.get(flow);
  if (texts) return texts;
  const origin = controllerOrigin(flow);
  const logical = origin?.kind === "logical" ? origin.flow : undefined;
  texts = {
    openflow: { priority: flow.priority, match: formatMatch(flow.match), actions: formatActions(flow.actions) },
    logical: logical && {
      pipeline: logical.pipeline,
      priority: logical.priority,
      match: logical.match,
      actions: logical.actions,
    },
    purpose: origin?.kind === "physical" ? origin.purpose : undefined,
  };
  flowTexts.set(flow, texts);
  return texts;
}

/** The next visit that shows the packet's fields. Only those that can change them need one. */
function nextSighting(branch: Branch, index: number): Visit | undefined {
  if (!("key" in branch[index].event)) return undefined;
  for (let later = index + 1; later < branch.length; later++) {
    const { event } = branch[later];
    if ("key" in event || (event.kind !== "controller" && "frame" in event)) return branch[later];
    // What a controller sends is a packet of its own making.
    if (event.kind === "controller" && !branch[later].aside) return branch[later];
  }
  return undefined;
}

function changesUntil(key: Key, next: TraceEvent | undefined, names: Names | undefined): Change[] {
  if (next?.kind === "output") return headerChanges(key, Packet.from(next.frame).key);
  if (!next || !("key" in next) || next.key === key) return [];
  const byNat = next.kind === "conntrack" && isTranslated(next);
  const headers = headerChanges(key, next.key).filter((change) => !byNat || !isNatField(change));
  return [...headers, ...registerChanges(key, next.key, names)];
}

function isTranslated({ key }: Conntrack): boolean {
  return (key[Word.ctState] & (CtState.snat | CtState.dnat)) !== 0;
}

function isNatField({ field }: Change): boolean {
  return /^(?!eth).*\.(?:src|dst)$/.test(field);
}

function conntrackStep({ zone, commit, key, entry }: Conntrack, changes: Change[]): ConntrackStep {
  const flags = Object.entries(CtState).filter(([name, bit]) => name !== "trk" && key[Word.ctState] & bit);
  return { kind: "conntrack", zone, commit, state: flags.map(([name]) => name), entry, changes };
}
