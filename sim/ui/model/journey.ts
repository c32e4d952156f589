/** One copy of one packet, as a row of moments from its sender to its end, and the stops that group them. */
import type { Key } from "../../../datapath/packet/key.ts";
import { evidenceOf } from "../../trace/evidence.ts";
import type { Disposition, Hop, LookupStep, Path, TracedPacket, TraceStep } from "../../trace/model.ts";

export const ZOOMS = ["hop", "stage", "table"] as const;
export type Zoom = (typeof ZOOMS)[number];

/** The northbound tables whose rows are rules that a person wrote, and what to call each. */
export const RULES: ReadonlyMap<string, string> = new Map([
  ["ACL", "ACL"],
  ["QoS", "QoS"],
  ["NAT", "NAT"],
  ["Load_Balancer", "load balancer"],
  ["Logical_Router_Static_Route", "route"],
  ["Logical_Router_Policy", "policy"],
]);

const SETS_DEFAULTS = /^(?:reg[\d[\].]+ = \d+; )*next;$/;

export type Happening =
  | TraceStep
  | { readonly kind: "sent"; readonly packet: TracedPacket }
  | { readonly kind: "end"; readonly disposition: Disposition };

/** A run of moments in one logical datapath on one bridge. */
export interface Leg {
  readonly hop: Hop;
  readonly datapath: LookupStep["datapath"];
}

export interface Moment {
  readonly what: Happening;
  /** Missing for the sending, a tunnel and the end. */
  readonly leg?: Leg | undefined;
}

/** The moments from `first` to `last` that one key press passes over. */
export interface Stop {
  readonly first: number;
  readonly last: number;
}

export function momentsOf(packet: TracedPacket, { hops, disposition }: Path): Moment[] {
  return [{ what: { kind: "sent", packet } }, ...hops.flatMap(momentsIn), { what: { kind: "end", disposition } }];
}

function momentsIn(hop: Hop): Moment[] {
  // Table 0 has yet to learn the datapath, but belongs with the one that it finds.
  let leg: Leg = { hop, datapath: hop.steps.filter(isLookup).find(({ datapath }) => datapath)?.datapath };
  let wasLeaving = false;
  return hop.steps.map((what) => {
    if (what.kind === "tunnel") return { what };
    if (what.kind === "lookup" && what.datapath) {
      const isEntering = what.logical?.pipeline === "ingress";
      if (what.datapath.name !== leg.datapath?.name || (wasLeaving && isEntering)) {
        leg = { hop, datapath: what.datapath };
        wasLeaving = false;
      }
      if (what.logical) wasLeaving = !isEntering;
    }
    return { what, leg };
  });
}

export function isLookup(what: Happening): what is LookupStep {
  return what.kind === "lookup";
}

/** A stage that had nothing to do with this packet: it passed it on, and at most gave a register its default. */
export function isIdle(what: Happening): boolean {
  if (!isLookup(what) || !what.logical || RULES.has(what.cause?.table ?? "")) return false;
  const { match, actions } = what.logical;
  return match === "1"
    ? SETS_DEFAULTS.test(actions)
    : /^(?:ct_clear; )?next;$/.test(actions) && !what.stage.endsWith("_acl");
}

/** The packet's fields as a lookup found them, or as conntrack left them. */
export function keyOf(what: Happening): Key | undefined {
  const event = what.kind === "sent" || what.kind === "end" ? undefined : evidenceOf(what);
  return event && "key" in event ? event.key : undefined;
}

/** `kept` is a moment that stays a stop even if its stage is idle. */
export function stopsOf(moments: readonly Moment[], zoom: Zoom, showsIdle: boolean, kept?: number): Stop[] {
  const stops: { first: number; last: number }[] = [];
  const lastLookup = moments.findLastIndex(({ what }) => isLookup(what) && !what.aside);
  const end = moments[moments.length - 1].what;
  const isDropped = end.kind === "end" && end.disposition.kind === "dropped";
  moments.forEach(({ what, leg }, index) => {
    const previous = stops.at(-1);
    if (!leg || zoom === "table") stops.push({ first: index, last: index });
    else if (zoom === "hop") {
      if (previous && moments[previous.first].leg === leg) previous.last = index;
      else stops.push({ first: index, last: index });
    } else if (isLookup(what) && what.aside && leg.datapath) {
      if (previous?.last === index - 1) previous.last = index;
    } else {
      const isPlumbing = isLookup(what) && leg.datapath && !what.logical && !(isDropped && index === lastLookup);
      const isHidden =
        isPlumbing || (what.kind === "note" && what.detail) || (isIdle(what) && !showsIdle && index !== kept);
      const isLegsOnly = moments[index + 1].leg !== leg && moments[previous?.first ?? 0].leg !== leg;
      if (!isHidden || isLegsOnly) stops.push({ first: index, last: index });
    }
  });
  return stops;
}

/** Names a moment in a way that survives an edit of the scenario. */
export function signatureOf({ what, leg }: Moment): string {
  return JSON.stringify([leg?.hop.chassis, leg?.datapath?.name, isLookup(what) ? what.stage : what.kind]);
}
