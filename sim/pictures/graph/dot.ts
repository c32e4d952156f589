import { InputError } from "../../../datapath/base/errors.ts";
import { escaped } from "../markup.ts";
import { COLORS, type Diagram, type DiagramEdge, type DiagramNode } from "./diagram.ts";

/** Past this, the layout takes minutes and nobody could read it. */
const MAX_DRAWN_NODES = 2000;

const EMPHASES = { path: "#17803d", drop: "#c9281c" } as const;
const FAINT = "#5b6675";
/** Graphviz knows how wide its letters are, and the fonts that stand in for it are no wider. */
const FONT = "Verdana";

/** Graphviz expands backslash sequences even in HTML labels, and refuses an empty element. */
function label(text: string): string {
  return escaped(text).replaceAll("\\", "\\\\").replace(/^ *$/, "&#160;");
}

function nodeLine({ id, kind, title, details, emphasis }: DiagramNode): string {
  const [border, fill] = COLORS[kind];
  const rows = [
    kind === "more" ? label(title) : `<b>${label(title)}</b>`,
    ...details.map((line) => `<font point-size="9" color="${FAINT}">${label(line)}</font>`),
  ];
  const table = `<table border="0" cellspacing="0" cellpadding="1">${rows.map((row) => `<tr><td>${row}</td></tr>`).join("")}</table>`;
  const shape = kind === "router" ? ', shape=octagon, margin="0.06,0.02"' : "";
  const style = `style="filled${kind === "more" || kind === "network" ? ",dashed" : ""}${kind === "router" ? "" : ",rounded"}"`;
  const stroke = emphasis ? `color="${EMPHASES[emphasis]}", penwidth=2.6` : `color="${border}"`;
  return `${id} [label=<${table}>, ${style}, ${stroke}, fillcolor="${fill}"${shape}];`;
}

/** A label is a node on its edge, because Graphviz lets edges run through their own labels. */
function edgeLines({ from, to, label: lines, isOnPath, isHidden }: DiagramEdge, index: number): string[] {
  if (isHidden) return [`${from.id} -- ${to.id} [style=invis];`];
  const line = (ends: string, ...more: string[]): string => {
    const attributes = [...(isOnPath ? [`color="${EMPHASES.path}"`, "penwidth=2.6"] : []), ...more];
    return `${ends}${attributes.length > 0 ? ` [${attributes.join(", ")}]` : ""};`;
  };
  // The far end of a chassis's uplink has to clear the guests of every chassis.
  const isUplink = from.group !== undefined && to.group === undefined;
  if (lines.length === 0) return [line(`${from.id} -- ${to.id}`, ...(isUplink ? ["minlen=2"] : []))];
  const style = `shape=plaintext, margin="0.05,0.02", height=0, width=0, fontsize=9, fontcolor="${FAINT}"`;
  return [
    `e${index} [label=<${lines.map(label).join("<br/>")}>, ${style}];`,
    line(`${from.id} -- e${index}`),
    line(`e${index} -- ${to.id}`, "weight=4"),
  ];
}

export function toDot(diagram: Diagram): string {
  const { nodes } = diagram;
  const within = (group: string | undefined): string[] => nodes.filter((node) => node.group === group).map(nodeLine);
  const lines = [
    `graph [rankdir=LR, nodesep=0.16, ranksep=0.55, pad=0.2, bgcolor="#ffffff", fontname=${FONT}, fontsize=11];`,
    `node [shape=box, margin="0.14,0.07", height=0.4, fontname=${FONT}, fontsize=11, fontcolor="#1c2430"];`,
    'edge [color="#8b95a3", tailport=e, headport=w];',
    ...within(undefined),
    ...diagram.groups.flatMap((group, index) => [
      `subgraph cluster_${index} {`,
      ...[
        `label=<<b>${label(group)}</b>>; labeljust=l; style="filled,rounded"; color="#d9dee5"; fillcolor="#f6f7f9";`,
        ...within(group).reverse(),
      ].map((line) => `  ${line}`),
      "}",
    ]),
    ...diagram.edges.flatMap(edgeLines),
  ];
  return `graph ovnlab {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

export async function toSvg(diagram: Diagram): Promise<string> {
  const count = diagram.nodes.length;
  if (count > MAX_DRAWN_NODES) {
    throw new InputError(`the picture would have ${count} boxes, and at most ${MAX_DRAWN_NODES} are laid out`, {
      hint: "Narrow it with --around NAME or --ports 0, or write DOT.",
    });
  }
  const { instance } = await import("@viz-js/viz");
  const svg = (await instance()).renderString(toDot(diagram), { format: "svg" });
  // The titles are only the nodes' numbers, which a browser would show as tooltips.
  return svg
    .slice(svg.indexOf("<svg"))
    .replace(/<title>[^<]*<\/title>\n|<!--.*?-->\n/gs, "")
    .replaceAll(`font-family="${FONT}"`, `font-family="${FONT}, DejaVu Sans, sans-serif"`);
}
