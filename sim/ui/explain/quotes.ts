/** A file's line and a logical flow, as every screen quotes them. */
import { basename } from "node:path";
import type { Line } from "../../trace/terminal.ts";
import type { SourceLine, Sources } from "../model/sources.ts";
import { heading } from "./fields.ts";

const MAX_QUOTED = 6;

export function quoteSource(source: SourceLine | undefined, sources: Sources): Line[] {
  if (!source) return [];
  const [first = "", ...rest] = sources.lines(source.file).slice(source.line - 1, source.line - 1 + MAX_QUOTED);
  // A line of a saved database is a whole transaction, whose start says nothing about this row.
  if (first.startsWith('{"')) return heading(`${basename(source.file)}:${source.line}`);
  const margin = first.search(/\S/);
  // An item of a list, such as an ACL, may go on for several lines.
  const end = first[margin] === "-" ? rest.findIndex((text) => text.search(/\S/) <= margin) : 0;
  const lines = [first, ...(end < 0 ? rest : rest.slice(0, end))].map((text) => [`  ${text.slice(margin)}`]);
  return [...heading(`${basename(source.file)}:${source.line}`), ...lines];
}

export function logicalLines(flow: { priority: number; match: string; actions: string }): Line[] {
  return [
    ...heading("Logical flow", ["faint", `  priority ${flow.priority}`]),
    ["  ", ["faint", "if "], flow.match, ["faint", flow.match === "1" ? "  (always)" : ""]],
    ["  ", ["faint", "do "], flow.actions],
  ];
}
