/** A packet, with the way of each of its copies drawn as a strip and then listed step by step. */
import type { Drop, Hop, Path, TracedPacket, TraceStep } from "../../trace/model.ts";
import { counted } from "../../trace/terminal.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { lookupsIn, type Passage, passagesOf } from "./passages.ts";
import type { Quotes } from "./quotes.ts";
import { definitions, hexDump, stepMarkup } from "./steps.ts";

/** Of a flood, this many copies are followed, and then this many get a line each. */
const MAX_DRAWN_COPIES = 8;
const MAX_NAMED_COPIES = 100;

export function whereDropped({ chassis, stage, datapath }: Drop): string {
  return stage === "guest"
    ? "at the guest"
    : `${chassis === undefined ? "" : `on ${chassis} `}in ${stage}${datapath ? ` of ${datapath}` : ""}`;
}

/** The copies that matter, the most telling first. */
export function notablePaths({ paths, failed }: TracedPacket, blamed: Drop | undefined): Path[] {
  const rank = ({ disposition, generated }: Path): number => {
    if (disposition.kind === "delivered") return generated ? 2 : 1;
    if (disposition.kind === "consumed") return 3;
    const { stage, chassis, code } = disposition.drop;
    if (
      failed &&
      stage === blamed?.stage &&
      chassis === blamed.chassis &&
      (code === blamed.code || !disposition.incidental)
    )
      return 0;
    return disposition.incidental ? 4 : 3;
  };
  const notable = paths.filter((path) => rank(path) < 4);
  return (notable.length > 0 ? notable : paths).toSorted((a, b) => rank(a) - rank(b));
}

export class PacketWriter {
  private readonly quotes: Quotes;
  private readonly blamed: Drop | undefined;
  /** The section that lists each step. Copies share their first steps, which are listed only once. */
  private readonly anchors = new Map<TraceStep, string>();

  constructor(quotes: Quotes, blamed: Drop | undefined) {
    this.quotes = quotes;
    this.blamed = blamed;
  }

  packet(packet: TracedPacket, isOpen: boolean): Markup {
    const { from, role, summary, hex, truncated } = packet;
    const paths = notablePaths(packet, this.blamed);
    const copies = paths.slice(0, MAX_DRAWN_COPIES).map((path, index) => this.copy(from, path, index));
    const named = paths.slice(MAX_DRAWN_COPIES, MAX_DRAWN_COPIES + MAX_NAMED_COPIES);
    const rest = paths.length - copies.length - named.length;
    return markup`<details class="card packet"${isOpen && markup` open`}>
<summary>${role !== "other" && markup`<span class="badge">${role}</span>`}<b>${from}</b> sends ${summary.replace(/^[\da-f:]{17} > [\da-f:]{17}, /, "")}</summary>
${copies}${named.map(ending)}
${(rest > 0 || truncated) && markup`<p class="faint">And ${truncated ? "more copies, too many to follow" : counted(rest, "more copy", "more copies")}.</p>`}
<details class="copy"><summary class="faint">The frame as sent</summary>${definitions([
      ["Headers", summary],
      ["Bytes", hexDump(hex)],
    ])}</details>
</details>\n`;
  }

  private copy(from: string, path: Path, index: number): Markup {
    const { hops, disposition } = path;
    const passages = hops.map(passagesOf);
    const isFatal = disposition.kind === "dropped" && disposition.drop.stage !== "guest";
    const fatal = isFatal
      ? lookupsIn(hops.at(-1)?.steps ?? []).findLast(({ stage }) => stage === disposition.drop.stage)
      : undefined;
    const sections = passages.flat().map((passage) => this.section(passage, fatal));
    const way = hops.map((hop, at) => [wireAfter(hops[at - 1]), this.host(hop, passages[at])]);
    return markup`<div class="copy">${index > 0 && markup`<p class="faint">And from the same packet:</p>`}
<div class="way"><span class="stop">${from}</span>${way}${wireAfter(hops.at(-1))}${terminus(path)}</div>
${sections}${ending(path)}</div>`;
  }

  private host({ chassis }: Hop, passages: readonly Passage[]): Markup {
    const stops = passages.map(({ kind, name, steps }, index) => [
      index > 0 && markup`<span class="wire"></span>`,
      markup`<a class="stop ${kind}" href="#${this.anchors.get(steps[0])}"><small>${kind}</small> ${name}</a>`,
    ]);
    return markup`<span class="host"><b>${chassis}</b><span>${stops}</span></span>`;
  }

  private section({ chassis, kind, name, steps }: Passage, fatal: TraceStep | undefined): Content {
    const fresh = steps.filter((step) => !this.anchors.has(step));
    if (fresh.length === 0) return undefined;
    const id = `s${this.anchors.size}`;
    for (const step of fresh) this.anchors.set(step, id);
    const lookups = lookupsIn(fresh);
    const [inport, outport] = [
      lookups.find((step) => step.inport)?.inport,
      lookups.findLast((step) => step.outport)?.outport,
    ];
    const rows = fresh.map((step, index) =>
      stepMarkup(step, {
        quotes: this.quotes,
        next: fresh.slice(index + 1, index + 4).find(({ kind }) => kind !== "note"),
        isFatal: step === fatal,
      }),
    );
    const ports = markup`<span class="faint">${inport && ` · from ${inport}`}${outport && ` to ${outport}`}</span>`;
    return markup`<section class="passage" id="${id}"><h3><b>${chassis}</b> · ${kind} <b>${name}</b>${ports}</h3>\n${rows}</section>\n`;
  }
}

function wireAfter(hop: Hop | undefined): Markup {
  const last = hop?.steps.findLast(({ kind }) => kind !== "note");
  return last?.kind === "tunnel"
    ? markup`<span class="wire tunnel">${last.type}</span>`
    : markup`<span class="wire"></span>`;
}

function terminus({ disposition, generated }: Path): Markup {
  if (disposition.kind === "delivered" && generated)
    return markup`<span class="stop rejected">↩ ${disposition.to}</span>`;
  if (disposition.kind === "delivered") return markup`<span class="stop reachable">✓ ${disposition.to}</span>`;
  return disposition.kind === "dropped"
    ? markup`<span class="stop dropped">✗ ${disposition.drop.stage}</span>`
    : markup`<span class="stop">controller</span>`;
}

function ending({ disposition, generated }: Path): Markup {
  if (disposition.kind === "consumed") return markup`<p class="ending faint">${disposition.text}</p>`;
  if (disposition.kind === "dropped") {
    return markup`<p class="ending dropped"><b>Dropped ${whereDropped(disposition.drop)}:</b> ${disposition.drop.reason}</p>`;
  }
  const { to, summary, hex } = disposition;
  return markup`<details><summary class="ending ${generated ? "rejected" : "reachable"}"><b>${generated ? "OVN's own packet goes" : "Delivered"} to ${to}:</b> ${summary}</summary>${definitions([["Bytes", hexDump(hex)]])}</details>`;
}
