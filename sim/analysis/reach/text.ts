import { counted, harmless, type Line, paint, type PaintOptions, type Span, type Tone } from "../../trace/terminal.ts";
import { listed } from "../lists.ts";
import type { Matrix } from "./matrix.ts";
import type { Plan } from "./plan.ts";
import { type Result, RESULTS } from "./prober.ts";
import { probeName } from "./probes.ts";
import { coverage, groupLabel, MARKS, MEANINGS, type Table, tablesOf } from "./tables.ts";

const MAX_COLUMNS = 40;
/** Columns are numbered if their names would make a line longer than this. */
const WIDTH = 100;
const LONGEST_COVERAGE = 80;
const TONES: Readonly<Record<Result, Tone>> = {
  reachable: "good",
  closed: "changed",
  "one-way": "changed",
  rejected: "bad",
  dropped: "faint",
  unknown: "stage",
};

/** What was tried, and what was not. */
export function planLines({ sources, targets, probes, leftOut }: Plan): Line[] {
  const width = Math.max(...probes.map((probe) => probeName(probe).length));
  return [
    [
      `Tried ${counted(probes.length, "probe")} from ${counted(sources.length, "sender")} to ${counted(targets.length, "destination")}:`,
    ],
    ...probes.map((probe): Line => {
      const ports = coverage(probe);
      const shown =
        ports && ports.length > LONGEST_COVERAGE
          ? `${ports.slice(0, ports.lastIndexOf(",", LONGEST_COVERAGE))}, …`
          : ports;
      return ["  ", probeName(probe).padEnd(width), ["faint", shown ? `  stands for ports ${shown}` : ""]];
    }),
    ...(leftOut.length > 0 ? [[`Left out, for want of a chassis or an IP address: ${listed(leftOut)}`]] : []),
  ];
}

export function matrixText(matrix: Matrix, options: PaintOptions): string {
  const tables = tablesOf(matrix);
  const used = RESULTS.filter((result) => tables.some(({ counts }) => counts.has(result)));
  const legend = used.flatMap((result): Span[] => [[TONES[result], MARKS[result]], ` ${MEANINGS[result]}   `]);
  const isMerged = tables.some(({ rows, columns }) => [...rows, ...columns].some((group) => group.length > 1));
  const notes: Line[] = isMerged
    ? [[["faint", "+N counts others with the same results. The other formats name them."]]]
    : [];
  return paint(
    [...tables.flatMap((table) => [...tableLines(table), []]), legend, ...notes, ...planLines(matrix)],
    options,
  );
}

function tableLines({ probes, rows, columns, cells, counts }: Table): Line[] {
  const totals = [...counts].map(([result, count]) => `${count} ${result}`).join(", ");
  const heading: Line = [["strong", probes.map(probeName).join(", ")], "  ", ["faint", totals]];
  if (counts.size < 2 && cells.flat().length > 4) return [heading];
  if (columns.length > MAX_COLUMNS)
    return [heading, ["  Too varied for a terminal. Narrow it with --from and --to, or write HTML or CSV."]];
  const [sources, targets] = [rows, columns].map((groups) => groups.map((group) => harmless(groupLabel(group))));
  const corner = "from \\ to";
  const margin = Math.max(corner.length, ...sources.map(({ length }) => length));
  const isNumbered = margin + targets.join("  ").length > WIDTH;
  const titles = isNumbered ? targets.map((_, index) => String(index + 1).padStart(2)) : targets;
  const gap = isNumbered ? " " : "  ";
  const body = cells.map((row, at): Line => [
    `  ${sources[at].padEnd(margin)}`,
    ...row.map((result, index): Span => {
      const { length } = titles[index];
      return [
        result ? TONES[result] : "plain",
        gap + (result ? MARKS[result] : " ").padStart(isNumbered ? length : (length + 1) >> 1).padEnd(length),
      ];
    }),
  ]);
  const key = isNumbered ? wrapped(targets.map((name, index) => `${index + 1} ${name}`)) : [];
  return [
    heading,
    [["faint", `  ${corner.padEnd(margin)}`], gap + titles.join(gap)],
    ...body,
    ...key.map((line): Line => [["faint", line]]),
  ];
}

function wrapped(items: readonly string[]): string[] {
  const lines: string[] = [];
  for (const item of items) {
    if (lines.length === 0 || lines[lines.length - 1].length + item.length > WIDTH) lines.push("");
    lines[lines.length - 1] += `  ${item}`;
  }
  return lines;
}
