/** A list that can be searched, above the details of its selected item. */
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line } from "../../trace/terminal.ts";
import type { Area, Canvas } from "../screen/canvas.ts";
import { drawFrame, ListPane, type Tab, TextPane } from "../screen/panes.ts";
import { type Binding, moving, scrolling, type Workspace } from "../view.ts";
import { Prompt } from "./prompt.ts";

export interface Contents<Item> {
  line(item: Item): Line;
  /** What a search looks through. */
  text(item: Item): string;
  detail(item: Item): { readonly title: Line; readonly lines: readonly Line[] };
}

export class Picker<Item> {
  readonly bindings: Binding[];
  shown: readonly Item[] = [];
  index = 0;
  private readonly contents: Contents<Item>;
  private readonly list = new ListPane();
  private readonly detail = new TextPane();
  private items: readonly Item[] = [];
  private texts: readonly string[] | undefined;
  private query = "";

  constructor(workspace: Workspace, noun: string, contents: Contents<Item>) {
    this.contents = contents;
    const search = (): void => {
      this.search("");
      const placeholder = "words that must all appear";
      workspace.ask(new Prompt({ label: "search", placeholder, changed: (text) => this.search(text) }));
    };
    this.bindings = [
      ...moving(
        noun,
        "choose",
        (rows) => this.select(this.index + rows),
        () => this.list.height,
      ),
      {
        keys: { "/": 0 },
        label: "/",
        help: "Search; an empty search shows everything",
        hint: ["/", "search"],
        run: search,
      },
      ...scrolling(() => this.detail),
    ];
  }

  get selected(): Item | undefined {
    return this.shown.at(this.index);
  }

  /** The search is kept, unless it would hide `wanted`. */
  fill(items: readonly Item[], wanted?: Item): void {
    this.items = items;
    this.texts = undefined;
    this.search(this.query);
    if (wanted !== undefined && !this.shown.includes(wanted)) this.search("");
    this.select(wanted === undefined ? 0 : this.shown.indexOf(wanted));
  }

  select(index: number): void {
    this.index = clamp(index, 0, this.shown.length - 1);
  }

  draw(canvas: Canvas, [top, bottom]: [Area, Area], title: Line, tabs: readonly Tab[], whenEmpty: string): void {
    const { shown, index, selected, query, items } = this;
    const count = shown.length === 0 ? "0" : `${index + 1} of ${shown.length}`;
    const note: Line =
      query === ""
        ? [["faint", count]]
        : [
            ["changed", `/${query}`],
            ["faint", `  ${count}, from ${items.length}`],
          ];
    const inside = drawFrame(canvas, top, title, { tabs, note });
    if (selected === undefined) canvas.write(inside, 0, [["faint", query === "" ? whenEmpty : "Nothing matches."]]);
    this.list.draw(canvas, inside, {
      length: shown.length,
      selected: index,
      line: (row) => this.contents.line(shown[row]),
      choose: (row) => this.select(row),
      move: (direction) => this.select(index + direction),
    });
    const detail = selected === undefined ? { title: ["Details"], lines: [] } : this.contents.detail(selected);
    this.detail.draw(canvas, drawFrame(canvas, bottom, detail.title), detail.lines, selected);
  }

  private search(query: string): void {
    const { items, selected } = this;
    const words = query.toLowerCase().split(" ").filter(Boolean);
    if (words.length > 0) this.texts ??= items.map((item) => this.contents.text(item).toLowerCase());
    this.query = query;
    this.shown = items.filter((_, index) => words.every((word) => this.texts?.[index].includes(word)));
    this.select(selected === undefined ? 0 : this.shown.indexOf(selected));
  }
}
