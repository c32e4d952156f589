/** The summary level: only the stages that applied a rule, chose the way, rewrote the packet or ended it. */
import type { Change, ConntrackStep, LookupStep, TraceStep } from "./model.ts";
import { changeSpan, joined, label, sourceSpans } from "./spans.ts";
import type { Line, Span } from "./terminal.ts";

const LONGEST_RULE = 100;
const NO_MAC = "00:00:00:00:00:00";

/** Their rows have flows in many stages, most of which only prepare the way. */
const TRANSLATORS = ["NAT", "Load_Balancer"];

interface Entry {
  readonly stage: string;
  readonly details: Span[];
  readonly source: readonly Span[];
  readonly zone?: number;
  /** Set if the rule alone is no news. */
  readonly isIdle?: boolean;
}

/** `steps` are those in one datapath. `endsHop` is set if the packet's way through the chassis ends with them. */
export function summaryLines(steps: readonly TraceStep[], endsHop: boolean): Line[] {
  const entries: Entry[] = [];
  const last = endsHop ? steps.at(-1) : undefined;
  let caller: LookupStep | undefined;
  for (const step of steps) {
    if (step.kind === "lookup") {
      caller = step;
      const isLast = step === last && step.logical !== undefined;
      if (!isLast && step.cause?.rule === undefined && !step.changes.some(isNews)) continue;
      const details = lookupDetails(step);
      const source = step.cause?.rule === undefined ? [] : sourceSpans(step.cause);
      if (details.length > 0 || isLast)
        entries.push({ stage: step.stage, details, source, isIdle: TRANSLATORS.includes(step.cause?.table ?? "") });
      continue;
    }
    const current = entries.at(-1);
    const continues = current !== undefined && current.stage === caller?.stage;
    if (step.kind === "conntrack") {
      const rewrites = rewriteSpans(step.changes);
      // A router passes packets through several zones, and only what that changes is news.
      const isQuiet = caller?.datapath?.kind === "router" && !step.state.includes("inv");
      if (rewrites.length > 0 && continues) current.details.push(...rewrites);
      else if (!isQuiet && step.commit && current?.zone === step.zone) current.details.push("committed", ...rewrites);
      else if (rewrites.length > 0 || !isQuiet) {
        entries.push({ stage: "conntrack", details: [conntrackState(step), ...rewrites], source: [], zone: step.zone });
      }
    } else if (step.kind === "note" && !step.detail) {
      entries.push({ stage: continues ? "" : (caller?.stage ?? ""), details: [["faint", step.text]], source: [] });
      caller = undefined;
    }
  }
  const shown = entries.filter(
    (entry) => !entry.isIdle || entry.details.length > 1 || (entry === entries.at(-1) && endsHop),
  );
  return shown.map(({ stage, details, source }) => [label(stage), ...joined(details), ...source]);
}

function isNews({ kind, meaning }: Change): boolean {
  return kind === "header" || meaning === "outport";
}

function lookupDetails({ logical, cause, changes }: LookupStep): Span[] {
  const rule = cause?.rule ?? "";
  const outport = logical && changes.find(({ meaning, after }) => meaning === "outport" && after !== "0");
  return [
    ...(rule === "" ? [] : [rule.length > LONGEST_RULE ? `${rule.slice(0, LONGEST_RULE - 1)}…` : rule]),
    ...(outport ? [outport.after.startsWith("_MC_") ? `flood to ${outport.after}` : `to ${outport.after}`] : []),
    ...rewriteSpans(changes),
  ];
}

/** Turning a packet round into its answer rewrites most of it. The answer itself is shown where it arrives. */
function rewriteSpans(changes: readonly Change[]): Span[] {
  const rewrites = changes.filter(({ kind, field }) => kind === "header" && field !== "eth.src");
  const sender = changes.find(({ field }) => field === "eth.src")?.before;
  const isAnswer = rewrites.length > 2 && rewrites.some(({ field, after }) => field === "eth.dst" && after === sender);
  if (isAnswer) return [["changed", "addressed back to the sender"]];
  return rewrites.map((change) => (change.after === NO_MAC ? "the next hop's MAC is not known" : changeSpan(change)));
}

/** OVN commits with a NAT that changes nothing unless ports collide, so the NAT flags alone would mislead. */
function conntrackState({ zone, commit, state }: ConntrackStep): string {
  const flags = commit ? ["committed"] : state.filter((flag) => !flag.endsWith("nat"));
  return `zone ${zone}: ${flags.join(", ") || "tracked"}`;
}
