/** The list of lessons, and whichever of them is open. */
import { formatSource, InputError } from "../../datapath/base/errors.ts";
import { clamp } from "../../datapath/base/numbers.ts";
import type { Line } from "../trace/terminal.ts";
import { App } from "../ui/app.ts";
import { loadFile } from "../ui/model/load.ts";
import { type Canvas, splitLeft, splitTop } from "../ui/screen/canvas.ts";
import { drawFrame, ListPane, TextPane } from "../ui/screen/panes.ts";
import { prose } from "../ui/screen/text.ts";
import { type Binding, type Host, moving, pressIn, type Program, scrolling } from "../ui/view.ts";
import { drawHints, drawTitle } from "../ui/views/bars.ts";
import { HelpView } from "../ui/views/help.ts";
import { LessonGuide } from "./guide.ts";
import type { Lesson } from "./lesson.ts";
import { introductionLines, menuLine, taskLines } from "./pages.ts";
import type { Progress, Workbook } from "./workbook.ts";

const LIST_COLUMNS = 32;
const MENU_COLUMNS = 132;

export class Course implements Program {
  private readonly lessons: readonly Lesson[];
  private readonly workbook: Workbook;
  private readonly host: Host;
  private readonly list = new ListPane();
  private readonly preview = new TextPane();
  private readonly bindings: Binding[];
  private progress: Progress[] = [];
  private index = 0;
  private open: App | undefined;
  private help: HelpView | undefined;
  /** Why the selected lesson would not open. */
  private fault: InputError | undefined;

  constructor(lessons: readonly Lesson[], workbook: Workbook, host: Host, first?: Lesson) {
    this.lessons = lessons;
    this.workbook = workbook;
    this.host = host;
    const toggleHelp = (): void =>
      void (this.help = this.help ? undefined : new HelpView([{ name: "Lessons", bindings: this.bindings }]));
    this.bindings = [
      ...moving(
        "lesson",
        "choose",
        (count) => this.select(this.index + count),
        () => this.list.height,
      ),
      {
        keys: { enter: 0, right: 0, l: 0 },
        label: "enter",
        help: "Open the lesson",
        hint: ["enter", "open"],
        run: () => this.begin(this.index),
      },
      { keys: { e: 0 }, label: "e", help: "Edit your copy of it", run: () => this.edit() },
      ...scrolling(() => this.preview),
      { keys: { "?": 0 }, label: "?", help: "This help", hint: ["?", "help"], run: toggleHelp },
      { keys: { q: 0 }, label: "q", help: "Quit", hint: ["q", "quit"], run: () => host.quit() },
    ];
    if (first) this.begin(lessons.indexOf(first));
    else {
      this.showMenu();
      this.select(this.progress.findIndex((progress) => progress !== "mended"));
    }
  }

  press(key: string): void {
    if (this.open) this.open.press(key);
    else if (this.help && key !== "q") this.help = undefined;
    else pressIn(this.bindings, key);
  }

  draw(canvas: Canvas): void {
    if (this.open) return this.open.draw(canvas);
    const { lessons, progress, index, bindings } = this;
    const [top, rest] = splitTop(canvas.area, 1);
    const [body, footer] = splitTop(rest, rest.height - 1);
    drawTitle(canvas, top, "Learn OVN by mending it");
    drawHints(canvas, footer, bindings.slice(0, -2), bindings.slice(-2));
    if (this.help) return this.help.draw(canvas, body);
    const width = Math.min(body.width, MENU_COLUMNS);
    const [left, right] = splitLeft(
      { ...body, width, x: (body.width - width) >> 1 },
      Math.min(LIST_COLUMNS, width >> 1),
    );
    const mended = progress.filter((each) => each === "mended").length;
    const note: Line = [[mended === lessons.length ? "good" : "faint", `${mended} of ${lessons.length} mended`]];
    this.list.draw(canvas, drawFrame(canvas, left, [["strong", "Lessons"]], { note }), {
      length: lessons.length,
      selected: index,
      line: (row) => menuLine(lessons[row], progress[row]),
      choose: (row) => (row === index ? this.begin(row) : this.select(row)),
      move: (direction) => this.select(index + direction),
    });
    const lesson = lessons[index];
    const copy: Line = [
      ["faint", `Your copy ${progress[index] === "new" ? "will be" : "is"} ${this.workbook.fileOf(lesson)}`],
    ];
    const lines = [...this.faultLines(), ...introductionLines(lesson), ...taskLines(lesson), [], copy];
    this.preview.draw(canvas, drawFrame(canvas, right, [["strong", lesson.title]]), lines, this.fault ?? lesson);
  }

  private faultLines(): Line[] {
    if (!this.fault) return [];
    const { source, message, hint = "" } = this.fault;
    const advice = prose(`\`e\` edits your copy, and \`ovnlab learn ${this.index + 1} --reset\` replaces it.`);
    return [[["bad", `${source ? `${formatSource(source)}: ` : ""}${message}. `], hint], source ? advice : [], []];
  }

  private select(index: number): void {
    this.index = clamp(index, 0, this.lessons.length - 1);
    this.fault = undefined;
  }

  private showMenu(): void {
    this.open = undefined;
    this.progress = this.lessons.map((lesson) => this.workbook.progress(lesson));
  }

  private begin(index: number): void {
    if (index === this.lessons.length) return this.showMenu();
    const lesson = this.lessons[index];
    const navigation = { next: () => this.begin(index + 1), menu: () => this.showMenu() };
    this.select(index);
    this.attempt(() => {
      this.open = new App(
        loadFile(this.workbook.begin(lesson)),
        this.host,
        (app) => new LessonGuide(app, lesson, navigation),
      );
    });
  }

  private edit(): void {
    this.attempt(() => {
      this.host.edit(this.fault?.source ?? { file: this.workbook.begin(this.lessons[this.index]), line: 1 });
      this.begin(this.index);
    });
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.showMenu();
      this.fault = error;
    }
  }
}
