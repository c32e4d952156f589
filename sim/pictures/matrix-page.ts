import type { Matrix } from "../analysis/reach/matrix.ts";
import { RESULTS } from "../analysis/reach/prober.ts";
import { probeName } from "../analysis/reach/probes.ts";
import { coverage, groupLabel, MARKS, MEANINGS, type Table, tablesOf } from "../analysis/reach/tables.ts";
import { counted } from "../trace/terminal.ts";
import { htmlDocument } from "./document.ts";
import { type Markup, markup } from "./markup.ts";

/** Beyond this, tooltips would be most of the page. */
const MAX_CELLS_WITH_TITLES = 10_000;

const STYLE = `
.tables { display: flex; flex-wrap: wrap; gap: 0 12px; }
.tables .card { flex: 1 1 min-content; max-width: 100%; margin-bottom: 2px; }
.card h2 { margin: 0; }
.grid { overflow: auto; max-height: 85vh; margin-top: 8px; }
table { border-spacing: 2px; }
th { position: sticky; background: var(--card); font-weight: 400; white-space: nowrap; }
thead th { top: 0; padding: 0 0 6px; vertical-align: bottom; }
thead th span { writing-mode: vertical-rl; transform: rotate(180deg); }
tbody th, thead th:first-child { left: 0; padding-right: 10px; text-align: right; }
.grid td, .key b { min-width: 28px; height: 28px; border-radius: 5px; text-align: center; font-weight: 600; }
.key b { display: inline-block; margin-right: 6px; line-height: 28px; }
.key > span { display: inline-block; margin: 6px 18px 0 0; }
tbody tr:hover th { color: var(--switch); }
.closed, .one-way { color: var(--changed); background: var(--changed-fill); }
.unknown { color: var(--router); background: var(--router-fill); }
.rejected { color: var(--bad); background: var(--bad-fill); }
.dropped { color: var(--faint); background: var(--page); }
.tried td { padding-right: 20px; vertical-align: top; }
.tried td:first-child { white-space: nowrap; }
summary { margin-top: 8px; cursor: pointer; }
`;

export function matrixPage(matrix: Matrix, name: string): string {
  const { sources, targets, probes, leftOut } = matrix;
  const tables = tablesOf(matrix);
  const used = RESULTS.filter((result) => tables.some(({ counts }) => counts.has(result)));
  const body = markup`<h1>Who reaches whom</h1>
<p class="faint">${name} · ${counted(sources.length, "sender")}, ${counted(targets.length, "destination")}, ${counted(probes.length, "probe")}</p>
<p class="key">${used.map((result) => markup`<span><b class="${result}">${MARKS[result]}</b>${MEANINGS[result]}</span>`)}</p>
<div class="tables">${tables.map(tableCard)}</div>
<section class="card"><h2>What was tried</h2>
<p class="faint">Every cell is a simulated conversation. One port stands for those that no rule tells apart from it.</p>
<table class="tried">${probes.map((probe) => markup`<tr><td><code>${probeName(probe)}</code></td><td>${coverage(probe) && `ports ${coverage(probe)}`}</td></tr>`)}</table>
${leftOut.length > 0 && markup`<p>Left out, for want of a chassis or an IP address: ${leftOut.join(", ")}</p>`}</section>`;
  return htmlDocument(`Who reaches whom: ${name}`, STYLE, body);
}

function tableCard({ probes, rows, columns, cells, counts }: Table): Markup {
  const [sources, targets] = [rows.map(groupLabel), columns.map(groupLabel)];
  const hasTitles = rows.length * columns.length <= MAX_CELLS_WITH_TITLES;
  const lines = cells.map((row, at) => {
    const marks = row.map((result, index) =>
      result
        ? markup`<td class="${result}"${hasTitles && markup` title="${sources[at]} → ${targets[index]}: ${MEANINGS[result]}"`}>${MARKS[result]}</td>`
        : markup`<td></td>`,
    );
    return markup`<tr><th scope="row">${sources[at]}</th>${marks}</tr>\n`;
  });
  const members = (side: string, groups: Table["rows"]): Markup[] =>
    groups
      .filter(({ length }) => length > 1)
      .map((group) => markup`<p><b>${side} ${groupLabel(group)}:</b> ${group.join(", ")}</p>`);
  const merged = [...members("From", rows), ...members("To", columns)];
  return markup`<section class="card"><h2>${probes.map(probeName).join(", ")}</h2>
<p class="faint">${[...counts].map(([result, count]) => `${count} ${result}`).join(", ")}</p>
<div class="grid"><table><thead><tr><th class="faint">from \\ to</th>${targets.map((name) => markup`<th scope="col"><span>${name}</span></th>`)}</tr></thead>
<tbody>${lines}</tbody></table></div>
${merged.length > 0 && markup`<details><summary class="faint">Who shares a row or a column</summary>${merged}</details>`}</section>\n`;
}
