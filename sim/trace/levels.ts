/** The steps of one hop, drawn at each level of detail. */
import { netChanges } from "./changes.ts";
import type { ConntrackStep, Hop, LookupStep, TraceLevel, TraceStep, TunnelStep } from "./model.ts";
import { changeLines, changeSpan, flowSpans, isStandard, joined, label, sourceSpans, STAGE_WIDTH } from "./spans.ts";
import { summaryLines } from "./summary.ts";
import { tablePart } from "./table-part.ts";
import { indent, Inset, type Line, type Part, type Span } from "./terminal.ts";

/** Steps in one logical datapath, or outside any. */
interface Passage {
  readonly datapath: LookupStep["datapath"];
  readonly steps: TraceStep[];
}

export function hopParts(hop: Hop, level: TraceLevel): Part[] {
  const steps = level === "openflow" ? hop.steps : foldAsides(hop.steps);
  const passages = passagesOf(steps);
  const isOvn = passages.some(({ datapath }) => datapath);
  const entry = hop.inPort === undefined ? "" : `  from ${hop.inPort}`;
  const lines: Part[] = [];
  let opensOutside = false;
  for (const passage of passages) {
    let body: Part[];
    if (level === "openflow") body = openflowParts(passage.steps);
    else if (isOvn && level === "summary") body = summaryLines(passage.steps, passage === passages.at(-1));
    else body = passage.steps.flatMap((step) => stepLines(step, level, isOvn, step === steps.at(-1)));
    if (passage.datapath) lines.push(passageLine(passage));
    else if (passage === passages[0]) opensOutside = body.length > 0;
    if (body.length > 0) lines.push(new Inset(2, body));
    for (const step of passage.steps) if (step.kind === "tunnel") lines.push(tunnelLine(step));
  }
  if (!isOvn || level === "openflow" || opensOutside) lines.unshift(["bridge ", ["strong", hop.bridge], entry]);
  return lines;
}

/** Credits what happened in a subroutine to the step that called it. */
function foldAsides(steps: readonly TraceStep[]): TraceStep[] {
  const folded: TraceStep[] = [];
  for (const step of steps) {
    const caller = step.kind === "lookup" && step.aside && step.datapath ? folded.at(-1) : undefined;
    if (step.kind === "lookup" && caller?.kind === "lookup") {
      if (step.changes.length === 0) continue;
      folded[folded.length - 1] = { ...caller, changes: netChanges([...caller.changes, ...step.changes]) };
    } else folded.push(step);
  }
  return folded;
}

function passagesOf(steps: readonly TraceStep[]): Passage[] {
  const passages: Passage[] = [];
  let current: Passage | undefined;
  let wasLeaving = false;
  for (const step of steps) {
    const datapath = step.kind === "lookup" ? step.datapath : current?.datapath;
    const isEntering = step.kind === "lookup" && step.logical?.pipeline === "ingress";
    if (current && current.datapath?.name === datapath?.name && !(wasLeaving && isEntering)) current.steps.push(step);
    else passages.push((current = { datapath, steps: [step] }));
    if (step.kind === "lookup" && step.logical) wasLeaving = !isEntering;
  }
  return passages;
}

function passageLine({ datapath, steps }: Passage): Line {
  let inport: string | undefined;
  let outport: string | undefined;
  for (const step of steps) {
    if (step.kind !== "lookup" || step.aside) continue;
    inport ||= step.inport;
    outport = step.outport || outport;
  }
  const ports = outport === undefined ? (inport ?? "") : `${inport ? `${inport} ` : ""}→ ${outport}`;
  return [`${datapath?.kind} `, ["strong", datapath?.name ?? ""], `  ${ports}`];
}

function stepLines(step: TraceStep, level: TraceLevel, isOvn: boolean, isLast: boolean): Part[] {
  if (step.kind !== "lookup") return eventLines(step, level);
  return isOvn ? logicalLines(step, isLast) : plainLines(step, level);
}

function eventLines(step: Exclude<TraceStep, LookupStep>, level: TraceLevel): Part[] {
  if (step.kind === "tunnel") return [];
  return step.kind === "note" ? [[["faint", step.text]]] : conntrackLines(step, level);
}

/** Every logical flow but the standard ones that only pass the packet on. */
function logicalLines({ stage, logical, openflow, cause, changes }: LookupStep, isLast: boolean): Line[] {
  const rewrites = changes.filter(({ kind }) => kind === "header").map(changeSpan);
  if (!logical) {
    return openflow && rewrites.length === 0 ? [] : [[label(stage), ...joined(openflow ? rewrites : ["no match"])]];
  }
  const { match, actions, priority } = logical;
  const found = changes.flatMap(({ meaning, after }): Span[] =>
    (meaning === "outport" || meaning === "next hop") && after !== "0" && !actions.includes(after)
      ? [["changed", `${meaning} ${after}`]]
      : [],
  );
  const effects = [...rewrites, ...found];
  const isPassing = actions === "next;" ? match === "1" || isStandard(cause) : match === "1" && isStandard(cause);
  if (isPassing && effects.length === 0 && !isLast) return [];
  return [
    [label(stage), match, ["faint", `, priority ${priority}`], ...sourceSpans(cause)],
    ...indent([[["faint", `⇒ ${actions}`]], ...(effects.length > 0 ? [joined(effects)] : [])], STAGE_WIDTH),
  ];
}

function plainLines(step: LookupStep, level: TraceLevel): Line[] {
  if (step.openflow?.actions === "NORMAL" && !step.cause) return [];
  const changes = step.changes.filter(({ kind }) => level !== "summary" || kind === "header");
  const actions: Line[] = step.openflow && level !== "summary" ? [[["faint", step.openflow.actions]]] : [];
  return [[label(step.stage), ...flowSpans(step)], ...indent([...actions, ...changeLines(changes)], STAGE_WIDTH)];
}

function openflowParts(steps: readonly TraceStep[]): Part[] {
  const parts: Part[] = [];
  for (let at = 0; at < steps.length; at++) {
    const step = steps[at];
    if (step.kind === "lookup") parts.push(tablePart(step));
    else parts.push(...eventLines(step, "openflow"));
  }
  return parts;
}

function conntrackLines({ zone, commit, state, entry, changes }: ConntrackStep, level: TraceLevel): Part[] {
  const shown = changes.filter(({ kind }) => level === "openflow" || kind === "header");
  const summary = `zone ${zone}: ${(commit ? state.concat("committed") : state).join(", ") || "tracked"}`;
  if (level === "summary") return [[label("conntrack"), ...joined([summary, ...shown.map(changeSpan)])]];
  const details = changeLines(shown);
  if (entry !== undefined) details.unshift([["faint", entry]]);
  return [[label("conntrack"), summary], new Inset(level === "openflow" ? 4 : STAGE_WIDTH, details)];
}

function tunnelLine({ type, src, dst, fields }: TunnelStep): Line {
  const header = fields.map(({ name, value, meaning }) => `${name} ${value}${meaning ? ` (${meaning})` : ""}`);
  return [["strong", type], `  ${src} → ${dst}  `, ["faint", header.join(", ")]];
}
