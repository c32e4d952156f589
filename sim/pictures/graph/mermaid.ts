import { visible } from "../markup.ts";
import { COLORS, type Diagram, type DiagramNode } from "./diagram.ts";

/**
 * Mermaid reads Markdown, HTML and its own directives inside quotes, so all but plain characters become its entities.
 * It also strips the last semicolon from any line that holds "style" or "classDef".
 */
function label(lines: readonly string[]): string {
  const entity = (character: string): string => `#${character.codePointAt(0)};`;
  const plain = (line: string): string =>
    visible(line).replace(/[^\p{L}\p{N} .,:/-]|s(?=tyle)|c(?=lassDef)|f(?=a\w?:fa-)|^-/gu, entity);
  return `"${lines.map(plain).join("<br>") || " "}"`;
}

function nodeLine({ id, kind, title, details }: DiagramNode): string {
  const [open, close] = kind === "router" ? ["{{", "}}"] : kind === "network" ? ["([", "])"] : ["(", ")"];
  return `${id}${open}${label([title, ...details])}${close}:::${kind}`;
}

export function toMermaid(diagram: Diagram): string {
  const { nodes } = diagram;
  const within = (group: string | undefined): string[] => nodes.filter((node) => node.group === group).map(nodeLine);
  const lines = [
    ...within(undefined),
    ...diagram.groups.flatMap((group, index) => [
      `subgraph g${index}[${label([group])}]`,
      ...within(group).map((line) => `  ${line}`),
      "end",
    ]),
    ...diagram.edges
      .filter(({ isHidden }) => !isHidden)
      .map(({ from, to, label: text }) => `${from.id} ---${text.length > 0 ? `|${label(text)}|` : ""} ${to.id}`),
    ...[...new Set(nodes.map(({ kind }) => kind))].map(
      (kind) => `classDef ${kind} stroke:${COLORS[kind][0]},fill:${COLORS[kind][1]},color:#1c2430`,
    ),
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join("")}`;
}
