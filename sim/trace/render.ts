/** A trace as lines of text. levels.ts draws the steps within a hop. */
import { hopLines } from "./levels.ts";
import type { Disposition, Drop, Hop, Path, Trace, TracedPacket, TraceLevel, TraceStep } from "./model.ts";
import { counted, indent, type Line, paint, type PaintOptions, type Span } from "./terminal.ts";

/** How many copies of one packet are followed step by step. The rest get a line each, up to `MAX_NAMED_COPIES`. */
const MAX_DRAWN_COPIES = { summary: 3, logical: 8, openflow: 32 } as const;
const MAX_NAMED_COPIES = 12;

export function renderTrace(trace: Trace, level: TraceLevel, options: PaintOptions = {}): string {
  return paint(traceLines(trace, level), options);
}

/** The request, the reply and the packet that failed are drawn in full. Every other packet is one line. */
export function traceLines({ packets, drop }: Trace, level: TraceLevel): Line[] {
  const drawn = new Set([
    packets.findLast(({ role }) => role === "request"),
    packets.findLast(({ role }) => role === "reply"),
    packets.find(({ failed }) => failed),
  ]);
  const lines: Line[] = [];
  packets.forEach((packet, index) => {
    if (index > 0 && (drawn.has(packet) || drawn.has(packets[index - 1]))) lines.push([]);
    lines.push(...(drawn.has(packet) ? packetLines(packet, level, drop) : [briefLine(packet)]));
  });
  return drop ? [...lines, [], ...dropLines(drop)] : lines;
}

export function dropLines(drop: Drop): Line[] {
  const source: Span[] = drop.source === undefined ? [] : ["  ", ["strong", drop.source]];
  return [[["bad", drop.reply ? "reply stopped" : "stopped"], ...whereSpans(drop), ...source], [drop.reason]];
}

function whereSpans({ chassis, stage, datapath }: Drop): Span[] {
  if (stage === "guest") return [" at the guest"];
  return [chassis === undefined ? "" : ` on ${chassis}`, " in ", ["stage", stage], datapath ? ` of ${datapath}` : ""];
}

function briefLine({ from, summary, paths }: TracedPacket): Line {
  const receivers = paths.flatMap(({ disposition }) => (disposition.kind === "delivered" ? disposition.to : []));
  const [only] = paths.map(({ disposition }) => disposition).filter(({ kind }) => kind === "delivered");
  const isAnswered = receivers.length === 1 && receivers[0] === from && only.kind === "delivered";
  const reached = receivers.length > 3 ? counted(receivers.length, "endpoint") : receivers.join(", ");
  const fate = isAnswered ? `  OVN answers: ${withoutMacs(only.summary)}` : reached && `  → ${reached}`;
  return [["faint", `${from} sends ${withoutMacs(summary)}${fate}`]];
}

function packetLines(packet: TracedPacket, level: TraceLevel, blamed: Drop | undefined): Line[] {
  const isBlamed = ({ disposition }: Path): boolean =>
    packet.failed && disposition.kind === "dropped" && disposition.drop.reason === blamed?.reason;
  const isRoutine = (path: Path): boolean =>
    path.disposition.kind === "dropped" && path.disposition.incidental && !isBlamed(path);
  const notable = packet.paths.filter((path) => level === "openflow" || !isRoutine(path));
  const paths = notable.length > 0 ? notable : packet.paths;
  // What a controller holds and later releases comes last, and matters most.
  const chosen = new Set([paths.find(isBlamed) ?? paths[paths.length - 1]]);
  for (const path of paths) if (chosen.size < MAX_DRAWN_COPIES[level]) chosen.add(path);

  const seen = new Set<TraceStep>();
  const width = Math.max(0, ...[...chosen].flatMap(({ hops }) => hops.map(({ chassis }) => chassis.length)));
  const drawn = paths.filter((path) => chosen.has(path));
  const body = drawn.flatMap((path, index): Line[] => [
    ...(index > 0 ? [[["faint", "and from the same packet:"]] satisfies Line] : []),
    ...unseenHops(path, seen).flatMap((hop) => withChassis(hop.chassis, width, hopLines(hop, level))),
    dispositionLine(path.disposition, level, !isBlamed(path)),
  ]);
  const rest = paths.filter((path) => !chosen.has(path));
  const heading: Line = [["strong", packet.from], " sends ", ["strong", shown(packet.summary, level)]];
  const cut: Line[] = packet.truncated ? [[["faint", "and more, too many to follow"]]] : [];
  return [heading, ...indent([...body, ...restLines(rest, level), ...cut], 2)];
}

/** The part of a path after it leaves those that were drawn before it. */
function unseenHops({ hops }: Path, seen: Set<TraceStep>): Hop[] {
  const fresh = hops.flatMap((hop) => {
    const steps = hop.steps.filter((step) => !seen.has(step));
    return steps.length === 0 ? [] : { ...hop, steps, inPort: steps[0] === hop.steps[0] ? hop.inPort : undefined };
  });
  for (const { steps } of fresh) for (const step of steps) seen.add(step);
  return fresh;
}

function withChassis(chassis: string, width: number, lines: readonly Line[]): Line[] {
  return lines.map((line, index) => [
    ["strong", (index === 0 ? chassis : "").padEnd(width)],
    ["faint", " │ "],
    ...line,
  ]);
}

function dispositionLine(disposition: Disposition, level: TraceLevel, withReason: boolean): Line {
  if (disposition.kind === "consumed") return [["faint", `· ${disposition.text}`]];
  if (disposition.kind === "delivered") {
    return [["good", "✓ delivered"], " to ", ["strong", disposition.to], `: ${shown(disposition.summary, level)}`];
  }
  const { drop, incidental } = disposition;
  return [[incidental ? "faint" : "bad", "✗ dropped"], ...whereSpans(drop), withReason ? `: ${drop.reason}` : ""];
}

function restLines(paths: readonly Path[], level: TraceLevel): Line[] {
  const lines = paths.slice(0, MAX_NAMED_COPIES).map(({ disposition }) => dispositionLine(disposition, level, true));
  const more = paths.length - lines.length;
  return more > 0 ? [...lines, [["faint", `and ${counted(more, "more copy", "more copies")}`]]] : lines;
}

function shown(summary: string, level: TraceLevel): string {
  return level === "summary" ? withoutMacs(summary) : summary;
}

function withoutMacs(summary: string): string {
  return summary.replace(/^[0-9a-f:]{17} > [0-9a-f:]{17}, /, "");
}
