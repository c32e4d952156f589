/** The whole UI for one scenario file. It knows no terminal: it takes keys, and draws on a canvas. */
import { formatSource, InputError } from "../../datapath/base/errors.ts";
import type { Line } from "../trace/terminal.ts";
import { type Loaded, loadFile } from "./model/load.ts";
import { Place } from "./model/place.ts";

import type { Sources } from "./model/sources.ts";
import { type Area, type Canvas, splitTop } from "./screen/canvas.ts";
import { wrap } from "./screen/text.ts";
import { type Binding, type Host, pressIn, type Program, type View, type Workspace } from "./view.ts";
import { drawHints, drawStatus, drawTitle } from "./views/bars.ts";
import { FileView } from "./views/file.ts";
import { choosing, stepping } from "./views/following.ts";
import { HelpView } from "./views/help.ts";
import { MapView } from "./views/map.ts";
import type { Prompt } from "./views/prompt.ts";
import { sending } from "./views/sending.ts";
import { StepsView } from "./views/steps.ts";
import { TablesView } from "./views/tables.ts";
import { TraceView } from "./views/trace.ts";

const MAX_NOTE_ROWS = 4;

/** What a lesson adds: a first screen, keys that work everywhere, and a strip below the trace. */
export interface Guide {
  readonly view: View;
  readonly bindings: readonly Binding[];
  /** Returns what is left of the area. */
  drawStrip(canvas: Canvas, area: Area): Area;
  reloaded(): void;
}

export class App implements Program, Workspace {
  place: Place;
  private loaded: Loaded;
  private readonly host: Host;
  private readonly trace: TraceView;
  private readonly screens: readonly View[];
  private readonly bindings: readonly Binding[];
  private readonly guide: Guide | undefined;

  private screen: View;
  private covers: View[] = [];
  private prompt: Prompt | undefined;
  private message: Line | undefined;
  /** Why the file as it was last saved is not the one that is shown. */
  private fault: InputError | undefined;

  constructor(loaded: Loaded, host: Host, guideFor?: (app: App) => Guide) {
    this.loaded = loaded;
    this.host = host;
    this.place = new Place(loaded.session);
    const steps = new StepsView(this, choosing(this));
    const map = new MapView(this, [...stepping(this), ...choosing(this)]);
    const file = new FileView(this);
    this.trace = new TraceView(this, { steps, map, file });
    this.screens = [this.trace, steps, map, new TablesView(this), file];
    this.guide = guideFor?.(this);
    this.screen = this.guide?.view ?? this.trace;
    this.bindings = this.commonBindings();
    host.watch(this.file, () => this.reload());
  }

  get sources(): Sources {
    return this.loaded.sources;
  }

  private get file(): string {
    return this.loaded.session.scenario.file;
  }

  private get view(): View {
    return this.covers.at(-1) ?? this.screen;
  }

  say(message: Line): void {
    this.message = message;
  }

  ask(prompt: Prompt): void {
    this.prompt = prompt;
  }

  cover(view: View): void {
    this.covers.push(view);
  }

  showTrace(): void {
    this.show(this.trace);
  }

  show(screen: View): void {
    this.screen = screen;
    this.covers = [];
    screen.opened?.();
  }

  press(key: string): void {
    this.message = undefined;
    if (!this.prompt) pressIn([...this.view.bindings, ...(this.guide?.bindings ?? []), ...this.bindings], key);
    else if (!this.prompt.press(key)) this.prompt = undefined;
  }

  draw(canvas: Canvas): void {
    const { view, guide, prompt, screens } = this;
    const notes = (prompt?.notes(canvas.area.width) ?? this.notes(canvas.area.width)).slice(0, MAX_NOTE_ROWS);
    const [top, rest] = splitTop(canvas.area, 2);
    const [body, bottom] = splitTop(rest, rest.height - 1 - notes.length);
    const [noteArea, footer] = splitTop(bottom, notes.length);
    const tabs = [...(guide ? [guide.view] : []), ...screens].map((screen) => {
      const label = `${screens.indexOf(screen) + 1} ${screen.name}`;
      return { label, isActive: screen === this.screen, choose: () => this.show(screen) };
    });
    drawTitle(canvas, top, this.place.session.scenario.name, tabs);
    drawStatus(canvas, splitTop(top, 1)[1], this.place);
    view.draw(canvas, guide && view === this.trace ? guide.drawStrip(canvas, body) : body);
    notes.forEach((line, row) => canvas.write(noteArea, row, line));
    if (prompt) {
      canvas.onClick(canvas.area, () => this.press("escape"));
      prompt.draw(canvas, footer);
    } else if (this.message) canvas.write(footer, 0, [" ", ...this.message]);
    else this.drawHints(canvas, footer);
  }

  private drawHints(canvas: Canvas, footer: Area): void {
    const isCovered = this.covers.length > 0;
    const common = (...keys: string[]): Binding[] =>
      keys.flatMap((key) => this.bindings.find((each) => key in each.keys) ?? []);
    const [first, last] = isCovered ? [[], common("escape", "?")] : [common("]", "s", "e"), common("?", "q")];
    const own = this.view.bindings.filter(({ hint }) => hint);
    drawHints(canvas, footer, [...own.slice(0, 4), ...first, ...own.slice(4)], last);
  }

  private notes(width: number): Line[] {
    if (!this.fault) return [];
    const { source, message, hint = "" } = this.fault;
    const where = source ? `${formatSource(source)}: ` : "";
    return wrap([["bad", ` Not reloaded. ${where}${message}. `], hint], width);
  }

  private reload(): void {
    try {
      const loaded = loadFile(this.file);
      loaded.session.inherit(this.loaded.session);
      this.place = this.place.carriedTo(loaded.session);
      this.loaded = loaded;
      this.fault = undefined;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fault = error;
      this.message = undefined;
      return;
    }
    const { failures, entries } = this.place.session;
    const outcome = failures.length === 0 ? "no step fails" : `${failures.length} of ${entries.length} steps fail`;
    this.say(["Reloaded: ", [failures.length === 0 ? "good" : "bad", outcome]]);
    this.guide?.reloaded();
  }

  private edit(): void {
    const { file } = this;
    try {
      this.host.edit(this.fault?.source ?? this.view.source?.() ?? { file, line: 1 });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.say([["bad", `${error.message}. `], error.hint ?? ""]);
    }
  }

  private help(): void {
    const { view, guide, bindings } = this;
    const isShadowed = ({ label }: Binding): boolean => view.bindings.some((own) => own.label === label);
    const everywhere = {
      name: "Everywhere",
      bindings: [...(guide?.bindings ?? []), ...bindings].filter((each) => !isShadowed(each)),
    };
    if (view instanceof HelpView) this.covers.pop();
    else this.cover(new HelpView([view, everywhere]));
  }

  private commonBindings(): Binding[] {
    const { screens } = this;
    const back = (): void => {
      if (!this.covers.pop()) this.showTrace();
    };
    return [
      {
        keys: Object.fromEntries(screens.map((_, index) => [index + 1, index])),
        label: `1 … ${screens.length}`,
        help: screens.map(({ name }) => name).join(", "),
        run: (index) => this.show(screens[index]),
      },
      {
        keys: { "]": 1, "[": -1 },
        label: "] [",
        help: "Next or previous step of the scenario",
        hint: ["[ ]", "steps"],
        run: (direction) => this.place.openEntry(this.place.entry + direction),
      },
      sending(this),
      {
        keys: { e: 0 },
        label: "e",
        help: "Edit the file at this line. Any save reloads it",
        hint: ["e", "edit"],
        run: () => this.edit(),
      },
      { keys: { escape: 0 }, label: "esc", help: "Go back", hint: ["esc", "back"], run: back },
      { keys: { "?": 0, f1: 0 }, label: "?", help: "This help", hint: ["?", "help"], run: () => this.help() },
      { keys: { q: 0 }, label: "q", help: "Quit", hint: ["q", "quit"], run: () => this.host.quit() },
    ];
  }
}
