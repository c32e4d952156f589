/** The output of `list` and `find`, under the table formatting options. */
import { datumJson } from "../../ovsdb/files/json.ts";
import type { UntypedRow } from "../../ovsdb/row.ts";
import type { ColumnType } from "../../ovsdb/schema.ts";
import { readChoice, readInteger } from "../arguments.ts";
import { formatBare, formatDatum } from "./format-value.ts";
import type { GenericCall } from "./names.ts";

export interface Heading {
  readonly name: string;
  readonly type: ColumnType;
}

type Cells = readonly string[];

const CELL_FORMATS = {
  string: formatDatum,
  bare: formatBare,
  json: (...cell: Parameters<typeof datumJson>) => JSON.stringify(datumJson(...cell)),
};

function asList(headings: Cells | undefined, rows: readonly Cells[]): string[] {
  return rows.flatMap((cells, index) => [
    ...(index > 0 ? [""] : []),
    ...cells.map((cell, column) => (headings ? `${headings[column].padEnd(20)}: ${cell}` : cell)),
  ]);
}

function asGrid(names: Cells, showHeadings: boolean, rows: readonly Cells[], maxWidth: number): string[] {
  const widths = names.map((name, column) =>
    Math.min(
      maxWidth,
      rows.reduce((width, cells) => Math.max(width, cells[column].length), name.length),
    ),
  );
  const lines = showHeadings ? [names, widths.map((width) => "-".repeat(width)), ...rows] : rows;
  const fit = (cell: string, column: number): string => cell.slice(0, widths[column]).padEnd(widths[column]);
  return lines.map((cells) => cells.map(fit).join(" ").trimEnd());
}

function csvCell(cell: string): string {
  return /[\n",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

function htmlRow(tag: string, cells: Cells): string[] {
  const escape = (cell: string): string =>
    cell.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;").replaceAll('"', "&quot;");
  return ["  <tr>", ...cells.map((cell) => `    <${tag}>${escape(cell)}</${tag}>`), "  </tr>"];
}

function asHtml(headings: Cells | undefined, rows: readonly Cells[]): string[] {
  const head = headings ? htmlRow("th", headings) : [];
  return ["<table border=1>", ...head, ...rows.flatMap((cells) => htmlRow("td", cells)), "</table>"];
}

function tableLines(call: GenericCall, columns: readonly Heading[], rows: readonly UntypedRow[]): string[] {
  const { options } = call.line;
  const bare = options.has("--bare");
  const formats = ["list", "table", "html", "csv", "json"] as const;
  const format = readChoice(call, "--format", options.get("--format") ?? "list", formats, "--format");
  const names = columns.map(({ name }) => name);
  if (format === "json") {
    const data = rows.map((row) => columns.map(({ name, type }) => datumJson(row[name], type)));
    const json = JSON.stringify({ data, headings: names }, undefined, options.has("--pretty") ? 2 : 0);
    // Open vSwitch gives a closing bracket no line of its own.
    return [json.replace(/\n *([\]}])/g, "$1")];
  }
  const data = options.get("--data") ?? (bare ? "bare" : "string");
  const formatCell = CELL_FORMATS[readChoice(call, "--data", data, ["string", "bare", "json"], "--data")];
  const cells = rows.map((row) => columns.map(({ name, type }) => formatCell(row[name], type)));
  const headings = bare || options.has("--no-headings") ? undefined : names;
  if (format === "list") return asList(headings, cells);
  if (format === "html") return asHtml(headings, cells);
  if (format === "csv") return (headings ? [headings, ...cells] : cells).map((line) => line.map(csvCell).join(","));
  const maxWidth = readInteger(call, "--max-column-width", options.get("--max-column-width") ?? "0", 0, 2 ** 31);
  return asGrid(names, headings !== undefined, cells, maxWidth || Infinity);
}

export function printTable(call: GenericCall, columns: readonly Heading[], rows: readonly UntypedRow[]): void {
  call.printsTable = true;
  call.printAll(tableLines(call, columns, rows));
}
