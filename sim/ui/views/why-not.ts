import { clamp } from "../../../datapath/base/numbers.ts";
import { datapathKind, datapathName } from "../../trace/names.ts";
import type { Line, Span } from "../../trace/terminal.ts";
import { quoteSource } from "../explain/quotes.ts";
import { packetLines } from "../explain/fields.ts";
import { slicesIn } from "../explain/glossary.ts";
import type { Term } from "../explain/terms.ts";
import { aclsOn } from "../explain/why-not-acls.ts";
import { type Candidate, type Judgement, lookupAt, rivalsAt } from "../explain/why-not.ts";
import type { Place } from "../model/place.ts";
import type { SourceLine } from "../model/sources.ts";
import { type Area, type Canvas, splitLeft, splitTop } from "../screen/canvas.ts";
import { drawFrame, TextPane } from "../screen/panes.ts";
import { joined } from "../screen/text.ts";
import { type Binding, cycled, PACKET_COLUMNS, type View, WIDE, type Workspace } from "../view.ts";
import { Picker } from "./picker.ts";

const SUBJECTS = ["flows", "ACLs"] as const;
type Subject = (typeof SUBJECTS)[number];

/** So that opening a table of thousands stays quick. */
const MAX_COMPARED = 500;

const MARKS: Record<Judgement["outcome"], Span> = {
  applied: ["good", "✓"],
  failed: ["bad", "✗"],
  "passed over": ["faint", "·"],
};

export class WhyNotView implements View {
  readonly name = "Why not?";
  readonly bindings: Binding[];
  private readonly workspace: Workspace;
  private readonly picker: Picker<Candidate>;
  private readonly judgements = new WeakMap<Candidate, Judgement>();
  private readonly packet = new TextPane();
  private subject: Subject;
  private place: Place | undefined;

  constructor(workspace: Workspace, subject: Subject) {
    this.workspace = workspace;
    this.subject = subject;
    this.picker = new Picker(workspace, "flow or ACL", {
      line: (candidate) => this.line(candidate),
      text: ({ priority, match, actions }) => `${priority} ${match} ${actions}`,
      detail: (candidate) => this.detail(candidate),
    });
    this.bindings = [
      ...this.picker.bindings,
      {
        keys: { tab: 1, right: 1, l: 1, left: -1, h: -1 },
        label: "tab",
        help: "This table's flows, or every ACL",
        hint: ["tab", "flows or ACLs"],
        run: (direction) => this.load(cycled(SUBJECTS, this.subject, direction)),
      },
    ];
    this.load(subject);
  }

  source(): SourceLine | undefined {
    return this.picker.selected?.source;
  }

  draw(canvas: Canvas, area: Area): void {
    const { place } = this.workspace;
    if (place !== this.place) this.load(this.subject);
    const { what, leg } = place.moment ?? {};
    const where: Line =
      this.subject === "flows" && what?.kind === "lookup"
        ? [
            ["stage", what.stage],
            ["faint", `  ${leg?.datapath?.name ?? leg?.hop.bridge} on ${leg?.hop.chassis}`],
          ]
        : [];
    const tabs = SUBJECTS.map((label) => ({ label, isActive: label === this.subject, choose: () => this.load(label) }));
    const rows = clamp(this.picker.shown.length + 2, 4, Math.floor(area.height * 0.45));
    const whenEmpty = this.subject === "ACLs" ? "This network has no ACLs." : "There are no flows here.";
    const [top, bottom] = splitTop(area, rows);
    const hasPacket = this.subject === "flows" && area.width >= WIDE;
    const [detail, side] = splitLeft(bottom, bottom.width - (hasPacket ? PACKET_COLUMNS : 0));
    if (hasPacket && place.stop) {
      const inside = drawFrame(canvas, side, [["strong", "Packet"]]);
      this.packet.draw(canvas, inside, packetLines(place, place.stop, inside.width), place, "click");
    }
    this.picker.draw(canvas, [top, detail], [["strong", "Why not?  "], ...where], tabs, whenEmpty);
  }

  /** Starts at the nearest miss, which is most likely the one that was meant to apply. */
  private load(subject: Subject): void {
    const { place } = this.workspace;
    const lookup = place.moment && lookupAt(place.moment);
    const rivals = (): Candidate[] => (lookup ? rivalsAt(lookup, place.names) : []);
    const candidates = subject === "ACLs" ? aclsOn(place.moments, place.momentIndex, place.names) : rivals();
    const compared = candidates.slice(0, MAX_COMPARED);
    const winner = compared.findIndex((candidate) => this.judge(candidate).outcome === "applied");
    const distance = (candidate: Candidate): number => {
      const { terms } = this.judge(candidate);
      const failing = terms.filter(({ holds }) => !holds).length;
      return (failing === 0 ? 2 : failing / terms.length) + (candidate.source ? 0 : 1);
    };
    const higher = winner < 0 ? compared : compared.slice(0, winner);
    this.place = place;
    this.subject = subject;
    this.picker.fill(candidates, higher.sort((a, b) => distance(a) - distance(b)).at(0) ?? candidates.at(winner));
  }

  private judge(candidate: Candidate): Judgement {
    const judgement = this.judgements.get(candidate) ?? candidate.judge();
    this.judgements.set(candidate, judgement);
    return judgement;
  }

  private line(candidate: Candidate): Line {
    const { priority, match, actions, datapath } = candidate;
    const { outcome, terms } = this.judge(candidate);
    const isLogical = this.subject === "ACLs" || datapath !== undefined;
    const parts = terms.map(({ text, holds }): Line => {
      return [[holds ? "plain" : "bad", terms.length > 1 && text.includes("||") ? `(${text})` : text]];
    });
    const shown = terms.length === 0 ? [match] : joined(parts, isLogical ? " && " : ",");
    return [MARKS[outcome], ["faint", ` ${String(priority).padStart(5)}  `], ...shown, ["faint", `  ⇒ ${actions}`]];
  }

  private detail(candidate: Candidate): { title: Line; lines: Line[] } {
    const { priority, actions, source, datapath } = candidate;
    const { outcome, terms, remark } = this.judge(candidate);
    const owner = this.subject === "ACLs" && datapath ? ` of ${datapathName(datapath)}` : "";
    return {
      title: [MARKS[outcome], ` priority ${priority}${owner}`, ["faint", `  ⇒ ${actions}`]],
      lines: [
        ...terms.flatMap((term) => this.termLines(term, candidate)),
        ...(remark === undefined ? [] : [...(terms.length > 0 ? [[]] : []), [remark]]),
        ...quoteSource(source, this.workspace.sources),
      ],
    };
  }

  private termLines({ text, holds, because }: Term, { datapath }: Candidate): Line[] {
    const slices = datapath && this.place?.session.scenario.usesNorthd ? slicesIn(text, datapathKind(datapath)) : [];
    const meaning: Span = ["faint", slices.map(([, name]) => `  "${name}"`).join("")];
    if (holds) return [[["good", "✓ "], text, meaning]];
    return [
      [["bad", `✗ ${text}`], meaning],
      ["    ", ["changed", because ?? ""]],
    ];
  }
}
