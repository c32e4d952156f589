import { InputError } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import { datapathName } from "../../trace/names.ts";
import { counted, type Line } from "../../trace/terminal.ts";
import { logicalLines, quoteSource } from "../explain/quotes.ts";
import { heading } from "../explain/fields.ts";
import { machineNames, TABLE_KINDS, type TableKind, type TableRow, tableRows } from "../explain/tables.ts";
import { lookupAt } from "../explain/why-not.ts";
import type { SourceLine } from "../model/sources.ts";
import { type Area, type Canvas, splitTop } from "../screen/canvas.ts";
import { padded, textOf, truncate } from "../screen/text.ts";
import { type Binding, cycled, type View, WIDE, type Workspace } from "../view.ts";
import { Picker } from "./picker.ts";
import { Prompt } from "./prompt.ts";

/** A chassis's tables, as they stand after the current step. */
export class TablesView implements View {
  readonly name = "Tables";
  readonly bindings: Binding[];
  private readonly workspace: Workspace;
  private readonly picker: Picker<TableRow>;
  private kind: TableKind = "OpenFlow";
  private machine = "";
  private isWide = false;
  /** What the rows were read from. */
  private loaded: readonly unknown[] = [];

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.picker = new Picker(workspace, "row", {
      line: (row) => this.line(row),
      text: (row) => [row.table, row.text(), ...this.about(row), row.logical?.match, row.purpose].join(" "),
      detail: (row) => this.detail(row),
    });
    const machines = (): string[] => machineNames(workspace.place.network);
    this.bindings = [
      ...this.picker.bindings,
      {
        keys: { right: 1, l: 1, left: -1, h: -1 },
        label: "→ ← l h",
        help: "Next or previous chassis",
        hint: ["←→", "chassis"],
        run: (direction) => this.load(this.kind, cycled(machines(), this.machine, direction) ?? ""),
      },
      { keys: { c: 0 }, label: "c", help: "Choose a chassis by name", run: () => this.askMachine(machines()) },
      {
        keys: { tab: 1, "S-tab": -1 },
        label: "tab",
        help: "OpenFlow flows, logical flows, groups or connections",
        hint: ["tab", "kind"],
        run: (direction) => this.showKind(cycled(TABLE_KINDS, this.kind, direction)),
      },
      {
        keys: { n: 1, p: -1, N: -1 },
        label: "n p",
        help: "Next or previous table",
        hint: ["n p", "table"],
        run: (direction) => this.skipTable(direction),
      },
    ];
  }

  /** Opens at the flow that the packet is at. */
  opened(): void {
    const { moment, network } = this.workspace.place;
    const { flow } = (moment && lookupAt(moment)) ?? {};
    const machines = machineNames(network);
    const machine = [moment?.leg?.hop.chassis ?? "", this.machine].find((name) => machines.includes(name));
    const kind = moment?.what.kind === "conntrack" ? "conntrack" : flow ? "OpenFlow" : this.kind;
    const isCurrent = (row: TableRow): boolean =>
      flow !== undefined &&
      row.flow?.table === flow.table &&
      row.flow.priority === flow.priority &&
      row.flow.match.equals(flow.match);
    this.load(kind, machine ?? machines.at(0) ?? "", isCurrent);
  }

  source(): SourceLine | undefined {
    return this.picker.selected?.source;
  }

  draw(canvas: Canvas, area: Area): void {
    const { kind, machine, picker } = this;
    this.isWide = area.width >= WIDE;
    const { network, result } = this.workspace.place;
    if (this.loaded[0] !== network || this.loaded[1] !== result) {
      const { index } = picker;
      this.load(kind, machine);
      picker.select(index);
    }
    const tabs = TABLE_KINDS.map((label) => ({
      label,
      isActive: label === kind,
      choose: () => this.showKind(label),
    }));
    const title: Line = [["strong", kind === "logical" ? "Southbound database" : machine || "No chassis"]];
    const rows = area.height - Math.min(14, Math.floor(area.height * 0.45));
    picker.draw(canvas, splitTop(area, rows), title, tabs, "There is nothing here.");
  }

  private load(kind: TableKind, machine: string, isWanted?: (row: TableRow) => boolean): void {
    const { network, result, names } = this.workspace.place;
    const rows = tableRows(kind, machine, names);
    this.kind = kind;
    this.machine = machine;
    this.loaded = [network, result];
    this.picker.fill(rows, isWanted && rows.find(isWanted));
  }

  /** An OpenFlow flow and its logical flow lead to each other. */
  private showKind(kind: TableKind): void {
    const { logical, datapath } = this.picker.selected ?? {};
    this.load(kind, this.machine, logical && ((row) => row.logical === logical && row.datapath === datapath));
  }

  private askMachine(machines: readonly string[]): void {
    const submit = (text: string): void => {
      const name = machines.find((machine) => machine === text || machine === text.trim());
      if (name === undefined)
        throw new InputError(`there is no chassis named ${text}`, { hint: didYouMean(text, machines) });
      this.load(this.kind, name);
    };
    const complete = (text: string): { start: number; words: string[] } => {
      return { start: 0, words: machines.filter((name) => name.startsWith(text)) };
    };
    this.workspace.ask(new Prompt({ label: "chassis", placeholder: "its name", complete, submit }));
  }

  private skipTable(direction: number): void {
    const { shown, index } = this.picker;
    const starts = shown.flatMap(({ table }, row) => (table === shown[row - 1]?.table ? [] : row));
    const next = direction > 0 ? starts.find((row) => row > index) : starts.findLast((row) => row < index);
    this.picker.select(next ?? index);
  }

  private about({ flow, logical, datapath }: TableRow): string[] {
    return flow && logical && datapath ? [datapathName(datapath), logical.stage] : [];
  }

  private line(row: TableRow): Line {
    const table = row.table === "" ? "" : `${padded(row.table, this.kind === "logical" ? 25 : 15)} `;
    const about =
      this.isWide && row.flow ? `${padded(textOf(truncate([row.purpose ?? this.about(row).join(" ")], 30)), 30)} ` : "";
    const isHit = (row.packets ?? 0) > 0;
    return [["changed", isHit ? "•" : " "], ["stage", table], ["faint", about], row.text()];
  }

  private detail(row: TableRow): { title: Line; lines: Line[] } {
    const { table, flow, packets, logical, purpose, source } = row;
    const hits = packets === undefined ? [] : [`matched ${counted(packets, "packet")}`];
    const lines = [
      ...(flow || !logical ? [[], [row.text()]] : []),
      ...(logical ? logicalLines(logical) : []),
      ...(purpose === undefined ? [] : [...heading("This flow"), [`  ${purpose}`]]),
      ...quoteSource(source, this.workspace.sources),
    ];
    const about = [...this.about(row), ...hits].map((text) => `  ${text}`).join("");
    return {
      title: [
        ["stage", table || "connection"],
        ["faint", about],
      ],
      lines: lines.slice(1),
    };
  }
}
