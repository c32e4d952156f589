/** A trace as lines of text. levels.ts draws the steps within a hop. */
import { hopParts } from "./levels.ts";
import type { Disposition, Drop, Hop, Path, Trace, TracedPacket, TraceLevel, TraceStep } from "./model.ts";
import {
  counted,
  countLines,
  flatten,
  indent,
  Inset,
  type Line,
  paint,
  type PaintOptions,
  type Part,
  type Span,
} from "./terminal.ts";
import { UNKNOWN } from "./unknown.ts";

/** How many copies of one packet are followed step by step. The fates of the rest take up to `MAX_OTHER_FATES` lines. */
const MAX_DRAWN_COPIES = { summary: 1, logical: 3, openflow: 32 } as const;
const MAX_OTHER_FATES = 8;
const MAX_NAMED_RECEIVERS = 5;
const HEAD_LINES = 30;
const TAIL_LINES = 6;
const RULE: Span = ["faint", " │ "];

export function renderTrace(trace: Trace, level: TraceLevel, options: PaintOptions = {}): string {
  return paint(traceParts(trace, level), options);
}

/** The request, the reply and the packet that failed are drawn in full. Every other packet is a line at most. */
export function traceParts({ packets, drop }: Trace, level: TraceLevel): Part[] {
  const drawn = new Set([
    packets.findLast(({ role }) => role === "request"),
    packets.findLast(({ role }) => role === "reply"),
    packets.find(({ failed }) => failed),
  ]);
  const end = packets.findLastIndex((packet) => drawn.has(packet)) + 1;
  const rest = packets.slice(end);
  const isBrief = level === "summary" && !drop && rest.length > 2 && rest.every(({ role }) => role === "other");
  const lines: Part[] = [];
  packets.slice(0, isBrief ? end : undefined).forEach((packet, index) => {
    if (index > 0 && (drawn.has(packet) || drawn.has(packets[index - 1]))) lines.push([]);
    const blamed = packet.failed ? drop : undefined;
    lines.push(...(drawn.has(packet) ? packetParts(packet, level, blamed) : [briefLine(packet)]));
  });
  if (isBrief) lines.push([], [["faint", `${rest.length} more packets complete the conversation`]]);
  const isShown = packets.some(({ failed, paths }) => failed && paths.some((path) => endsIn(path, drop)));
  return drop && !isShown ? [...lines, [], ...blamedLines(drop)] : lines;
}

function endsIn({ disposition }: Path, drop: Drop | undefined): boolean {
  return disposition.kind === "dropped" && disposition.drop.reason === drop?.reason;
}

export function dropLines(drop: Drop): Line[] {
  const source: Span[] = drop.source === undefined ? [] : ["  ", ["strong", drop.source]];
  const fate = drop.code === UNKNOWN ? UNKNOWN : drop.reply ? "reply stopped" : "stopped";
  return [[["bad", fate], ...whereSpans(drop), ...source], [drop.reason]];
}

function whereSpans({ chassis, stage, datapath }: Drop): Span[] {
  if (stage === "guest") return [" at the guest"];
  if (stage === "underlay") return [` in the underlay${chassis === undefined ? "" : `, after ${chassis}`}`];
  const place = chassis === undefined ? "" : ` on ${chassis}`;
  return stage === "port" ? [place] : [place, " in ", ["stage", stage], datapath ? ` of ${datapath}` : ""];
}

function receiverNames(receivers: readonly string[]): string {
  return receivers.length > MAX_NAMED_RECEIVERS ? counted(receivers.length, "endpoint") : receivers.join(", ");
}

function briefLine({ from, role, summary, paths }: TracedPacket): Line {
  const arrivals = paths.flatMap(({ disposition }) => (disposition.kind === "delivered" ? disposition : []));
  // A container's answer arrives at its parent, and only the VLAN of a flooded question may change on the way.
  const gist = (text: string): string => withoutMacs(text).replace(/^VLAN \d+, /, "");
  const answer = arrivals.find(
    (each) => (each.to === from || role === "neighbor") && gist(each.summary) !== gist(summary),
  );
  const reached = receiverNames(arrivals.map(({ to }) => to));
  const [{ disposition: end }] = paths;
  // A router drops each ARP reply that it has learned from.
  const loss = role !== "neighbor" && paths.length === 1 && end.kind === "dropped" ? `  · ${end.drop.reason}` : "";
  const fate = answer ? `  ← OVN: ${withoutMacs(answer.summary)}` : reached ? `  → ${reached}` : loss;
  return [["faint", `${from} sends ${withoutMacs(summary)}${fate}`]];
}

/** Lower comes first: the drop to blame, an answer to the sender, the packet itself arriving, and so on. */
function rank(path: Path, { from }: TracedPacket, blamed: Drop | undefined): number {
  const { disposition, generated } = path;
  if (endsIn(path, blamed)) return 0;
  if (disposition.kind === "delivered") return generated ? (disposition.to === from ? 1 : 3) : 2;
  return disposition.kind === "dropped" && disposition.incidental ? 5 : 4;
}

function packetParts(packet: TracedPacket, level: TraceLevel, blamed: Drop | undefined): Part[] {
  const ranked =
    packet.paths.length === 1
      ? packet.paths
      : packet.paths.toSorted((a, b) => rank(a, packet, blamed) - rank(b, packet, blamed));
  const paths = ranked.filter((path, index) => index === 0 || level === "openflow" || rank(path, packet, blamed) < 5);
  const drawn = paths.slice(0, MAX_DRAWN_COPIES[level]);
  const ways = drawn.length === 1 ? [drawn[0].hops] : withoutRepeats(drawn);
  let width = 0;
  for (const { hops } of drawn) for (const { chassis } of hops) width = Math.max(width, chassis.length);
  let body: Part[] = [];
  drawn.forEach((path, index) => {
    if (index > 0) body.push([["faint", "and from the same packet:"]]);
    const end =
      index === 0 && blamed && endsIn(path, blamed) ? blamedLines(blamed) : [fateLine(path.disposition, level)];
    body = [...body, ...abridged(withChassis(ways[index], width, level), level), ...end];
  });
  const heading: Line = [["strong", packet.from], " sends ", ["strong", shown(packet.summary, level)]];
  const cut: Line[] = packet.truncated ? [[["faint", "and more, too many to follow"]]] : [];
  return [heading, new Inset(2, [...body, ...otherFates(paths.slice(drawn.length), level), ...cut])];
}

/** Only a loop makes a summary this long, and its first turns tell the story. */
function abridged(parts: readonly Part[], level: TraceLevel): readonly Part[] {
  const omitted = level === "summary" ? countLines(parts) - HEAD_LINES - TAIL_LINES : 0;
  if (omitted < HEAD_LINES) return parts;
  const lines = flatten(parts);
  return [...lines.slice(0, HEAD_LINES), [["faint", `… ${omitted} more lines`]], ...lines.slice(-TAIL_LINES)];
}

function blamedLines(drop: Drop): Line[] {
  const [place, reason] = dropLines(drop);
  return [[["bad", "✗ "], ...place], ...indent([reason], 2)];
}

/** The part of each path after it leaves those before it. */
function withoutRepeats(paths: readonly Path[]): Hop[][] {
  const seen = new Set<TraceStep>();
  return paths.map(({ hops }) => {
    const fresh = hops.map((hop) => {
      const steps = hop.steps.filter((step) => !seen.has(step));
      return { ...hop, steps, inPort: steps[0] === hop.steps[0] ? hop.inPort : undefined };
    });
    for (const { steps } of fresh) for (const step of steps) seen.add(step);
    return fresh;
  });
}

function withChassis(hops: readonly Hop[], width: number, level: TraceLevel): Part[] {
  const parts: Part[] = [];
  const blank: Line = [["strong", "".padEnd(width)], RULE];
  let chassis: string | undefined;
  for (const hop of hops) {
    if (hop.steps.length === 0) continue;
    let body = hopParts(hop, level);
    if (hop.chassis !== chassis && body.length > 0) {
      const [first, ...others] = flatten([body[0]]);
      parts.push([["strong", hop.chassis.padEnd(width)], RULE, ...first]);
      body = [...others, ...body.slice(1)];
    }
    chassis = hop.chassis;
    parts.push(new Inset(blank, body));
  }
  return parts;
}

function fateLine(disposition: Disposition, level: TraceLevel): Line {
  if (disposition.kind === "consumed") return [["faint", `· ${disposition.text}`]];
  if (disposition.kind === "delivered") {
    return [["good", "✓ delivered"], " to ", ["strong", disposition.to], `: ${shown(disposition.summary, level)}`];
  }
  const { drop, incidental } = disposition;
  const fate = drop.code === UNKNOWN ? `? ${UNKNOWN}` : "✗ dropped";
  return [[incidental ? "faint" : "bad", fate], ...whereSpans(drop), `: ${drop.reason}`];
}

/** One line for each distinct frame that arrived, and for each distinct drop. */
function otherFates(paths: readonly Path[], level: TraceLevel): Line[] {
  const receivers = new Map<string, string[]>();
  const drops = new Map<string, Line>();
  for (const { disposition, generated } of paths) {
    if (disposition.kind === "dropped") {
      drops.set(disposition.drop.reason, [
        ["faint", disposition.drop.code === UNKNOWN ? "a copy's fate is unknown" : "a copy is dropped"],
        ...whereSpans(disposition.drop),
        `: ${disposition.drop.reason}`,
      ]);
    } else if (disposition.kind === "delivered") {
      const frame = `${shown(disposition.summary, level)}${generated ? ", made by OVN" : ""}`;
      const names = receivers.get(frame) ?? [];
      receivers.set(frame, names);
      names.push(disposition.to);
    }
  }
  const lines: Line[] = [
    ...[...receivers].map(([frame, names]): Line => [["faint", `also to ${receiverNames(names)}: ${frame}`]]),
    ...drops.values(),
  ];
  const more = lines.length - MAX_OTHER_FATES;
  return more > 0 ? [...lines.slice(0, MAX_OTHER_FATES), [["faint", `and ${more} more`]]] : lines;
}

function shown(summary: string, level: TraceLevel): string {
  return level === "summary" ? withoutMacs(summary) : summary;
}

export function withoutMacs(summary: string): string {
  return summary.replace(/^[0-9a-f:]{17} > [0-9a-f:]{17}, /, "");
}
