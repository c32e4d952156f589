/** One step as a row that opens: its gist, and under it the flows, the scenario's line and what changed. */
import { describeStage } from "../../northd/pipeline/stages.ts";
import type { Change, ConntrackStep, LookupStep, TraceLevel, TraceStep, TunnelStep } from "../../trace/model.ts";
import { isStandard } from "../../trace/spans.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import type { Quotes } from "./quotes.ts";

export interface StepContext {
  readonly quotes: Quotes;
  /** The next step that is not a note. */
  readonly next: TraceStep | undefined;
  /** Whether the packet was dropped here. */
  readonly isFatal: boolean;
}

type Detail = readonly [term: string, description: Content];

interface Row {
  /** The least detail at which it is shown. */
  readonly level: TraceLevel;
  readonly table?: number;
  readonly stage: string;
  readonly gist: Content;
  readonly details: readonly Detail[];
}

const LONGEST_GIST = 140;

export function stepMarkup(step: TraceStep, context: StepContext): Markup {
  const { level, table, stage, gist, details } = rowOf(step, context);
  const classes = [
    "step",
    context.isFatal ? "fatal" : `level-${level}`,
    ...(step.kind === "lookup" && step.aside ? ["aside"] : []),
  ];
  const summary = markup`<code class="number">${table}</code><code class="stage">${stage}</code><span>${gist}</span>`;
  return markup`<details class="${classes.join(" ")}"><summary>${summary}</summary>${definitions(details)}</details>\n`;
}

export function definitions(details: readonly Detail[]): Markup {
  const given = details.filter(([, content]) => content && !(Array.isArray(content) && content.length === 0));
  return markup`<dl>${given.map(([term, content]) => markup`<dt>${term}</dt><dd>${content}</dd>`)}</dl>`;
}

export function hexDump(hex: string): Markup {
  const rows = (hex.match(/.{1,32}/g) ?? []).map(
    (row, index) => `${(16 * index).toString(16).padStart(4, "0")}  ${row.replace(/..(?!$)/g, "$& ")}`,
  );
  return markup`<pre>${rows.map((row) => markup`${row}\n`)}</pre>`;
}

function rowOf(step: TraceStep, context: StepContext): Row {
  if (step.kind === "lookup") return lookupRow(step, context);
  if (step.kind === "conntrack") return conntrackRow(step);
  if (step.kind === "tunnel") return tunnelRow(step);
  return { level: step.detail ? "logical" : "summary", stage: "", gist: step.text, details: [["Note", step.text]] };
}

function code(text: string): Markup {
  return markup`<code>${text}</code>`;
}

function clipped(text: string): string {
  return text.length > LONGEST_GIST ? `${text.slice(0, LONGEST_GIST)}…` : text;
}

function changeMarkup({ field, kind, meaning, before, after }: Change): Markup {
  const text =
    kind === "header" ? `${field} ${before} → ${after}` : `${field} = ${meaning ? `${meaning} ` : ""}${after}`;
  return markup`<code class="change">${text}</code> `;
}

function rewrites(changes: readonly Change[]): Change[] {
  return changes.filter(({ kind }) => kind === "header");
}

function lookupRow(step: LookupStep, { quotes, next }: StepContext): Row {
  const { table, stage, logical, openflow, purpose, cause, changes } = step;
  const chosen = logical ? changes.filter(({ meaning, after }) => meaning === "outport" && after !== "0") : [];
  const notable = [...chosen, ...rewrites(changes)];
  // NAT rules and load balancers have flows in many stages, most of which only prepare the way.
  const isIdle =
    ["NAT", "Load_Balancer"].includes(cause?.table ?? "") &&
    !(next?.kind === "conntrack" && rewrites(next.changes).length > 0);
  const rule = isIdle ? undefined : cause?.rule;
  const isPlain = stage === `table ${table}`;
  const isTrivial = !logical || (logical.match === "1" && logical.actions === "next;");
  const flow = openflow && [`priority=${openflow.priority}`, openflow.match].filter(Boolean).join(",");
  const text = logical
    ? `${logical.match} ⇒ ${logical.actions}`
    : (purpose ?? (openflow ? `${flow} actions=${openflow.actions}` : "no flow matches"));
  return {
    level: rule || notable.length > 0 || isPlain ? "summary" : isTrivial ? "openflow" : "logical",
    table,
    stage,
    gist: [
      rule ? `${clipped(rule)} ` : notable.length === 0 && markup`<code class="faint">${clipped(text)}</code>`,
      notable.map(changeMarkup),
    ],
    details: [
      ["Purpose", describeStage(stage) ?? purpose],
      ["Scenario", cause?.source !== undefined && !isStandard(cause) && quotes.of(cause.source)],
      [
        "Logical flow",
        logical &&
          markup`${code(`priority ${logical.priority}, match (${logical.match})`)}<br>${code(logical.actions)}`,
      ],
      [
        "OpenFlow",
        openflow
          ? markup`${code(`table=${table}, ${flow}`)}<br>${code(`actions=${openflow.actions}`)}`
          : "No flow matches.",
      ],
      [
        "Ports",
        step.inport !== undefined && `from ${step.inport}${step.outport === undefined ? "" : ` to ${step.outport}`}`,
      ],
      ["Changes", changes.map(changeMarkup)],
    ],
  };
}

function conntrackRow({ zone, commit, state, entry, changes }: ConntrackStep): Row {
  const summary = `zone ${zone}: ${commit ? "committed" : state.join(", ") || "tracked"} `;
  return {
    level: commit || state.includes("inv") || rewrites(changes).length > 0 ? "summary" : "logical",
    stage: "conntrack",
    gist: [summary, rewrites(changes).map(changeMarkup)],
    details: [
      ["State", state.join(", ")],
      ["Entry", entry ? code(entry) : "The connection has no entry in this zone."],
      ["Changes", changes.map(changeMarkup)],
    ],
  };
}

function tunnelRow({ type, src, dst, fields, hex }: TunnelStep): Row {
  const header = fields.map(({ name, value, meaning }): Detail => [name, [code(value), meaning && ` ${meaning}`]]);
  const meanings = fields.flatMap(({ name, meaning }) => (meaning ? `${name} ${meaning}` : [])).join(", ");
  const gist = markup`${src} → ${dst} <span class="faint">${meanings}</span>`;
  return { level: "summary", stage: type, gist, details: [...header, ["On the wire", hexDump(hex)]] };
}
