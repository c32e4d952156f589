/** What happened at a stop, and why. */
import { formatFlow } from "../../../datapath/openflow/format-flow.ts";
import type { ConntrackStep, Disposition, Drop, LookupStep, TracedPacket, TunnelStep } from "../../trace/model.ts";
import { withoutMacs } from "../../trace/render.ts";
import { indent, type Line } from "../../trace/terminal.ts";
import { isLookup, type Leg, type Stop, stopsOf } from "../model/journey.ts";
import type { Place } from "../model/place.ts";
import { type SourceLine, sourceLine, type Sources } from "../model/sources.ts";
import { joined, prose } from "../screen/text.ts";
import { changeLines, heading } from "./fields.ts";
import {
  CONNECTION_STATES,
  CONNTRACK,
  LEGS,
  PLAIN_TABLE,
  purposeOf,
  slicesIn,
  TUNNEL,
  VTEP_TABLE,
} from "./glossary.ts";
import { copyLine, endLine, isNotable, legLine, momentLine, statesOf } from "./labels.ts";
import { logicalLines, quoteSource } from "./quotes.ts";
import { MAX_LISTED, mismatchLines } from "./results.ts";
import { clausesAt, lookupAt } from "./why-not.ts";

export interface Detail {
  readonly title: Line;
  readonly lines: readonly Line[];
}

/** The drop that this copy of the packet is about. */
function dropOf({ copies, copyIndex, packet, result }: Place): Drop | undefined {
  if (packet?.failed && copyIndex === 0) return result?.trace?.drop;
  const { disposition } = copies[copyIndex];
  return disposition.kind === "dropped" ? disposition.drop : undefined;
}

/** The line of a file that the stop is due to. */
export function sourceAt(place: Place): SourceLine | undefined {
  const what = place.moment?.what;
  if (!what || what.kind === "sent") return place.result?.step.source;
  const isAtDrop = what.kind === "end" || holdsDrop(place);
  const own = isLookup(what) && place.zoom !== "hop" ? what.cause?.source : undefined;
  return sourceLine((isAtDrop ? dropOf(place)?.source : undefined) ?? own);
}

export function holdsDrop({ stop, dropIndex = -1 }: Place): boolean {
  return stop !== undefined && stop.first <= dropIndex && dropIndex <= stop.last;
}

function dropLines(drop: Drop | undefined): Line[] {
  return drop ? [[["bad", `✗ ${drop.reason}`]], []] : [];
}

interface DetailOptions {
  readonly width: number;
  /** These two are left out where they have panes of their own. */
  readonly withChanges: boolean;
  readonly sources: Sources | undefined;
}

export function detailAt(place: Place, stop: Stop, { width, withChanges, sources }: DetailOptions): Detail {
  const { what, leg } = place.moments[stop.first];
  const changes = withChanges ? changeLines(place, stop, width) : [];
  const changed = changes.length === 0 ? [] : [...heading("Changes"), ...changes];
  const stopped = holdsDrop(place) ? dropLines(dropOf(place)) : [];
  const quoted = sources ? quoteSource(sourceAt(place), sources) : [];
  const where: Line = leg ? [["faint", "  "], ...legLine(leg)] : [];
  if (leg && place.zoom === "hop") {
    return { title: legLine(leg), lines: [...stopped, ...legLines(place, leg, stop), ...quoted, ...changed] };
  }
  switch (what.kind) {
    case "lookup": {
      const lines = [...stopped, ...lookupLines(what, place), ...quoted, ...changed, ...openflowLines(what, place)];
      return { title: [["stage", what.stage], ...where], lines };
    }
    case "conntrack":
      return { title: [["changed", "conntrack"], ...where], lines: [...conntrackLines(what), ...changed] };
    case "tunnel":
      return { title: [["changed", `${what.type} tunnel`]], lines: tunnelLines(what) };
    case "note":
      return { title: leg ? legLine(leg) : [], lines: [[what.text]] };
    case "sent":
      return { title: [["strong", what.packet.from], " sends"], lines: [...sentLines(what.packet, place), ...quoted] };
    case "end":
      return { title: endLine(what.disposition), lines: [...endLines(what.disposition, place), ...quoted] };
  }
}

function legLines({ moments, dropIndex }: Place, { hop, datapath }: Leg, { first, last }: Stop): Line[] {
  const lookups = moments.slice(first, last + 1).flatMap(({ what }) => (isLookup(what) && what.datapath ? what : []));
  const ports = {
    in: lookups.find(({ inport }) => inport)?.inport ?? hop.inPort,
    out: lookups.findLast(({ outport }) => outport)?.outport,
  };
  const stops = stopsOf(moments, "stage", false).filter((stop) => stop.first >= first && stop.first <= last);
  const notable = stops.filter(({ first: index }) => index === dropIndex || isNotable(moments[index].what));
  return [
    [LEGS[datapath?.kind ?? "bridge"]],
    ...heading("Ports"),
    ...Object.entries(ports).flatMap(([way, port]): Line[] => (port ? [[["faint", `  ${way.padEnd(4)}`], port]] : [])),
    ...(notable.length === 0 ? [] : heading("What mattered", ...prose("  `→` zooms in"))),
    ...notable.map(({ first: index }) => momentLine(moments[index], "stage", index === dropIndex)),
  ];
}

function lookupLines({ stage, logical, purpose, datapath }: LookupStep, place: Place): Line[] {
  const isAtVtep = place.network.vteps.has(place.moment?.leg?.hop.chassis ?? "");
  const described = isAtVtep ? VTEP_TABLE : (purposeOf(stage) ?? (logical ? undefined : PLAIN_TABLE));
  const about: Line = [
    described ?? `A stage of the ${logical?.pipeline} pipeline. The flow of highest priority that matches decides.`,
  ];
  if (!logical)
    return [
      about,
      ...(purpose === undefined || (holdsDrop(place) && purpose === dropOf(place)?.reason)
        ? []
        : [...heading("This flow"), [`  ${purpose}`]]),
    ];
  const isOurs = datapath && place.session.scenario.usesNorthd;
  const slices = isOurs ? slicesIn(`${logical.match} ${logical.actions}`, datapath.kind) : [];
  const legend = slices.map(([slice, meaning]): Line => [["faint", `${slice} is "${meaning}"`]]);
  return [
    about,
    ...logicalLines(logical),
    ...(legend.length === 0 ? [] : [["  ", ...joined(legend, ["faint", ", "])]]),
  ];
}

function openflowLines({ table, openflow }: LookupStep, place: Place): Line[] {
  const title = heading("OpenFlow", ["faint", `  table ${table} of ${place.moment?.leg?.hop.bridge}`]);
  if (!openflow) return [...title, ["  No flow matches."]];
  const lookup = place.moment && lookupAt(place.moment);
  const clauses = lookup ? clausesAt(lookup, place.names) : [];
  return [
    ...title,
    ["  ", [`priority=${openflow.priority}`, openflow.match].filter(Boolean).join(",")],
    ["  ", ["faint", "actions="], openflow.actions],
    ...(clauses.length === 0 ? [] : heading("Clauses that matched")),
    ...clauses.map((flow) => ["• ", formatFlow({ ...flow, table: 0, cookie: 0n })]),
  ];
}

function conntrackLines(step: ConntrackStep): Line[] {
  const { zone, commit, entry } = step;
  const states = statesOf(step).map((name): Line => [
    "  ",
    name.padEnd(5),
    ["faint", CONNECTION_STATES.get(name) ?? ""],
  ]);
  const parts = entry?.split(/,(?=orig=|reply=|zone=)/) ?? ["none: the connection has not been committed"];
  return [
    [commit ? CONNTRACK.commit : CONNTRACK.lookup],
    ...heading("State", ["faint", `  zone ${zone}`]),
    ...states,
    ...heading("Entry"),
    ...parts.map((part) => [`  ${part}`]),
  ];
}

function tunnelLines({ src, dst, fields }: TunnelStep): Line[] {
  const rows = fields.map(({ name, value, meaning = "" }): Line => {
    return ["  ", ["faint", `${name.padEnd(9)} `], `${value.padEnd(5)} `, ["strong", meaning]];
  });
  return [[TUNNEL], ...heading("Header"), ["  ", ["faint", "underlay  "], `${src} → ${dst}`], ...rows];
}

function sentLines({ summary, truncated }: TracedPacket, { copies, result }: Place): Line[] {
  const more = copies.length - MAX_LISTED;
  return [
    [withoutMacs(summary)],
    ...(copies.length > 1 ? heading(`${copies.length} copies`, ...prose("  `c` follows the next")) : heading("Fate")),
    ...indent(copies.slice(0, MAX_LISTED).map(copyLine), 2),
    ...(more > 0 ? [[`  and ${more} more`]] : []),
    ...(truncated ? [["  There were too many to follow them all."]] : []),
    ...(result ? mismatchLines(result) : []),
  ];
}

function endLines(disposition: Disposition, place: Place): Line[] {
  const drop = dropOf(place);
  const isRoutine = disposition.kind === "dropped" && disposition.incidental && drop === disposition.drop;
  if (isRoutine) return [[drop.reason], [], ["This is routine: a flood offers a copy to every port and chassis."]];
  const lines: Line[] = [...dropLines(drop)];
  if (disposition.kind === "delivered") lines.push([withoutMacs(disposition.summary)], []);
  if (place.dropIndex !== undefined) lines.push(prose("`d` goes to the flow that decided it."));
  if (place.indexOfRole("reply") > place.packetIndex) lines.push(prose("`r` follows the reply."));
  else if (place.packetIndex < place.packets.length - 1) lines.push(prose("`n` follows the next packet."));
  return lines.at(-1)?.length === 0 ? lines.slice(0, -1) : lines;
}
