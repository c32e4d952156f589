/** One conversation as a page that stands alone. */
import manifest from "../../../package.json" with { type: "json" };
import type { Warning } from "../../../datapath/base/errors.ts";
import type { Lab } from "../../lab/lab.ts";
import type { StepResult } from "../../lab/result.ts";
import { type Drop, type Path, type Trace, TRACE_LEVELS, type TraceLevel } from "../../trace/model.ts";
import { datapathName, fileAndLine } from "../../trace/names.ts";
import { counted } from "../../trace/terminal.ts";
import { htmlDocument } from "../document.ts";
import { toSvg } from "../graph/dot.ts";
import { logicalDiagram } from "../graph/logical.ts";
import { type Content, Markup, markup } from "../markup.ts";
import { notablePaths, PacketWriter, whereDropped } from "./packets.ts";
import { lookupsIn } from "./passages.ts";
import { Quotes } from "./quotes.ts";
import { TRACE_STYLE } from "./style.ts";

/** Of a long conversation, only this many packets are shown beside those that it is about. */
const MAX_PACKETS = 16;
/** The map of a larger network shows only what the packet crossed. */
const MAX_MAPPED_DATAPATHS = 8;
const LEVEL_NAMES = { summary: "Summary", logical: "Logical flows", openflow: "OpenFlow tables" };

export async function tracePage(
  lab: Lab,
  result: StepResult,
  level: TraceLevel,
  remarks: readonly Warning[],
): Promise<string> {
  const { title, verdict = "dropped", trace = { packets: [] } } = result;
  const { name, file } = lab.scenario;
  const quotes = new Quotes(file);
  const switches = TRACE_LEVELS.map(
    (each) =>
      markup`<label><input type="radio" name="level" id="${each}"${each === level && markup` checked`}>${LEVEL_NAMES[each]}</label>`,
  );
  const notes = remarks.map(
    ({ message, source }) =>
      markup`<div class="card remark"><p><b>Note:</b> ${message}</p>${source && quotes.of(fileAndLine(source) ?? "")}</div>`,
  );
  const body = markup`<h1>${title} <span class="badge ${verdict}">${verdict}</span></h1>
<p class="faint">${name !== file && `${name} · `}${file} · ovnlab ${manifest.version}</p>
${trace.drop && causeCard(trace.drop, verdict === "rejected", quotes)}${notes}
${await mapCard(lab, trace)}
<div class="levels"><h2>Packets, in the order sent</h2>${switches}</div>
${packetCards(trace, quotes)}`;
  return htmlDocument(`${title}: ${verdict}`, TRACE_STYLE, body);
}

function causeCard(drop: Drop, isRefusal: boolean, quotes: Quotes): Markup {
  return markup`<div class="card cause${isRefusal && " refusal"}"><p><b>${drop.reply ? "The reply" : "It"} is stopped ${whereDropped(drop)}</b></p>
<p class="reason">${drop.reason}</p>${drop.source !== undefined && quotes.of(drop.source)}</div>`;
}

function packetCards({ packets, drop }: Trace, quotes: Quotes): Content {
  const main = new Set([
    packets.findLast(({ role }) => role === "request"),
    packets.findLast(({ role }) => role === "reply"),
    packets.find(({ failed }) => failed),
  ]);
  const shown = packets.filter((packet, index) => index < MAX_PACKETS || main.has(packet));
  const writer = new PacketWriter(quotes, drop);
  const more = packets.length - shown.length;
  return [
    shown.map((packet) => writer.packet(packet, main.has(packet))),
    more > 0 && markup`<p class="faint">And ${counted(more, "more packet")}.</p>`,
  ];
}

async function mapCard(lab: Lab, { packets, drop }: Trace): Promise<Content> {
  const packet = packets.findLast(({ role }) => role === "request") ?? packets.find(({ failed }) => failed);
  const path: Path | undefined = packet && notablePaths(packet, drop).at(0);
  const lookups = path?.hops.flatMap(({ steps }) => lookupsIn(steps)) ?? [];
  const datapaths = new Set(lookups.flatMap(({ datapath }) => datapath?.name ?? []));
  if (!packet || !path || datapaths.size === 0) return undefined;
  const ends = [packet.from, ...(path.disposition.kind === "delivered" ? [path.disposition.to] : [])];
  const ports = new Set([...ends, ...lookups.flatMap(({ inport, outport }) => [inport ?? "", outport ?? ""])]);
  if (path.disposition.kind === "dropped" && path.disposition.drop.stage !== "guest")
    ports.delete(lookups.at(-1)?.outport ?? "");
  const all = lab.network.sb.rows("Datapath_Binding");
  const only =
    all.length > MAX_MAPPED_DATAPATHS ? new Set(all.filter((row) => datapaths.has(datapathName(row)))) : undefined;
  const diagram = logicalDiagram(lab, { ports: 0, only, route: { datapaths, ports, droppedIn: drop?.datapath } });
  return markup`<div class="card map" role="img" aria-label="The logical network, with the way of the request">${new Markup(await toSvg(diagram))}</div>`;
}
