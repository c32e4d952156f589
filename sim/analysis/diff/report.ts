import type { TraceLevel } from "../../trace/model.ts";
import { traceParts } from "../../trace/render.ts";
import { counted, Inset, type Line, paint, type PaintOptions, type Part, type Tone } from "../../trace/terminal.ts";
import { probeJson } from "../reach/data.ts";
import { probeName } from "../reach/probes.ts";
import { planLines } from "../reach/text.ts";
import { grouped, listed } from "../lists.ts";
import { type Change, CHANGE_KINDS } from "./changes.ts";
import type { Comparison, Difference } from "./compare.ts";

const MAX_LISTED = 6;
const TONES: Readonly<Record<Change["kind"], Tone>> = {
  opens: "good",
  closes: "bad",
  "changes path": "changed",
  "changes result": "changed",
};

export function comparisonText(
  { plan, tried, differences }: Comparison,
  level: TraceLevel,
  options: PaintOptions,
): string {
  const totals = CHANGE_KINDS.flatMap((kind) => {
    const count = differences.reduce((sum, each) => sum + (each.kind === kind ? each.conversations.length : 0), 0);
    return count === 0 ? [] : `${count} ${count === 1 ? kind : kind.replace(/s\b/, "")}`;
  });
  const verdict = `Of ${counted(tried, "conversation")}, ${totals.length === 0 ? "none differs" : listed(totals)}.`;
  return paint(
    [
      ...differences.flatMap((each) => [...differenceLines(each, level), []]),
      ...planLines(plan),
      [["strong", verdict]],
    ],
    options,
  );
}

function differenceLines({ kind, differences, reasons, conversations, traces }: Difference, level: TraceLevel): Part[] {
  const pairs = [...grouped(conversations, ({ from, to }) => JSON.stringify([from, to])).values()];
  const [example] = conversations;
  const side = traces.after ? "after" : "before";
  const trace = traces[side];
  // The example needs only the packets that the conversation is about.
  const packets = trace?.packets.filter(({ role, failed }) => failed || role === "request") ?? [];
  return [
    [[TONES[kind], `${kind}:`], " ", ["strong", counted(conversations.length, "conversation")]],
    new Inset(2, [
      ...pairs
        .slice(0, MAX_LISTED)
        .map((pair): Line => [
          `${pair[0].from} → ${pair[0].to}  `,
          ["faint", listed(pair.map(({ probe }) => probeName(probe)))],
        ]),
      ...(pairs.length > MAX_LISTED
        ? [[["faint", `and ${counted(pairs.length - MAX_LISTED, "more pair")}`]] satisfies Line]
        : []),
      ...reasons.map(({ side: when, text, source }): Line => [
        ["strong", `${when}:`.padEnd(8)],
        text,
        ["faint", source ? `  ${source}` : ""],
      ]),
      [],
      [
        `For example, ${probeName(example.probe)} from ${example.from} to ${example.to} (${differences.join("; ")}), ${side} the change:`,
      ],
      new Inset(2, trace ? traceParts({ ...trace, packets }, level) : []),
    ]),
  ];
}

export function comparisonJson({ plan, tried, differences }: Comparison): object {
  return {
    tried,
    probes: plan.probes.map(probeJson),
    leftOut: plan.leftOut,
    differences: differences.map(({ kind, differences: details, reasons, conversations, traces }) => ({
      kind,
      reasons,
      conversations: conversations.map(({ from, to, probe }) => ({ from, to, probe: probeName(probe) })),
      example: { details, ...traces },
    })),
  };
}
