/** A matrix for other programs, with nothing merged. */
import { harmless } from "../../trace/terminal.ts";
import type { Matrix } from "./matrix.ts";
import { formatIntervals, type Probe, probeName } from "./probes.ts";

export function probeJson(probe: Probe): object {
  const { protocol, port, ipVersion, covers } = probe;
  return { name: probeName(probe), protocol, port, family: `ipv${ipVersion}`, covers };
}

export function matrixJson({ sources, targets, probes, grids, leftOut }: Matrix): string {
  const [from, to] = [sources, targets].map((parties) => parties.map(({ name }) => name));
  const results = probes.map((probe, index) => ({ ...probeJson(probe), results: grids[index] }));
  return `${JSON.stringify({ from, to, leftOut, probes: results })}\n`;
}

/** Spreadsheets run a field that starts like a formula, unless an apostrophe comes first. */
function field(text: string): string {
  const safe = harmless(text).replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function matrixCsv({ sources, targets, probes, grids }: Matrix): string {
  const [from, to] = [sources, targets].map((parties) => parties.map(({ name }) => field(name)));
  const blocks = probes.flatMap(({ protocol, port, ipVersion, covers }, index) => {
    const [probe, range] = [`ipv${ipVersion},${protocol},${port ?? ""}`, field(formatIntervals(covers))];
    return grids[index].map((row, at) =>
      row.map((result, column) => (result ? `${from[at]},${to[column]},${probe},${result},${range}\r\n` : "")).join(""),
    );
  });
  return `from,to,family,protocol,port,result,covers\r\n${blocks.join("")}`;
}
