/** A lesson inside the UI: its page, its tour of the trace, and the check after every save. */
import { InputError } from "../../datapath/base/errors.ts";
import type { StepResult } from "../lab/result.ts";
import { outcomeSpan } from "../report/text.ts";
import type { Line } from "../trace/terminal.ts";
import type { App, Guide } from "../ui/app.ts";
import { heading } from "../ui/explain/fields.ts";
import { type Area, type Canvas, splitLeft, splitTop } from "../ui/screen/canvas.ts";
import { drawFrame, TextPane } from "../ui/screen/panes.ts";
import { prose, wrap } from "../ui/screen/text.ts";
import { type Binding, FAR, moving, scrolling, type View, WIDE } from "../ui/view.ts";
import { FileView } from "../ui/views/file.ts";
import type { Lesson } from "./lesson.ts";
import { fixLines, hintLines, introductionLines, taskLines } from "./pages.ts";
import { visit } from "./tour.ts";
import { examine } from "./workbook.ts";

/** Longer lines are hard to read. */
const STRIP_COLUMNS = 120;

interface Navigation {
  next(): void;
  menu(): void;
}

export class LessonGuide implements Guide {
  readonly view: View;
  readonly bindings: Binding[];
  private readonly app: App;
  private readonly lesson: Lesson;
  private readonly page = new TextPane();
  private readonly file: FileView;
  /** The lesson's steps, or why they cannot run. */
  private checks: readonly StepResult[] | InputError = [];
  private hintsShown = 0;
  /** An index of the tour, or -1 when it is not under way. */
  private stop = -1;

  constructor(app: App, lesson: Lesson, navigation: Navigation) {
    this.app = app;
    this.lesson = lesson;
    this.file = new FileView(app);
    this.check();
    const onward = (): void => (this.isMended && this.stop < 0 ? navigation.next() : this.tour(1));
    const enter: Binding = {
      keys: { enter: 0 },
      label: "enter",
      help: "Go on with the tour, or once mended, to the next lesson",
      run: onward,
    };
    this.bindings = [
      enter,
      {
        keys: { t: 1, T: -1, backspace: -1 },
        label: "t T",
        help: "Next or previous stop of the tour",
        run: (way) => this.tour(way),
      },
      { keys: { 0: 0 }, label: "0", help: "The lesson's page", run: () => app.show(this.view) },
    ];
    this.view = {
      name: "Lesson",
      draw: (canvas, area) => this.drawPage(canvas, area),
      bindings: [
        { ...enter, hint: ["enter", "go on"] },
        {
          keys: { h: 0 },
          label: "h",
          help: "One more hint, and after the last, the fix",
          hint: ["h", "hint"],
          run: () => this.hint(),
        },
        { keys: { n: 0 }, label: "n", help: "Next lesson", hint: ["n", "next lesson"], run: () => navigation.next() },
        {
          keys: { m: 0, escape: 0 },
          label: "m",
          help: "The list of lessons",
          hint: ["m", "menu"],
          run: () => navigation.menu(),
        },
        ...moving(
          "line",
          "scroll",
          (rows) => this.page.scroll(rows),
          () => 10,
        ),
        ...scrolling(() => this.page),
      ],
    };
  }

  private get isMended(): boolean {
    return !(this.checks instanceof InputError) && this.checks.every(({ passed }) => passed);
  }

  reloaded(): void {
    this.check();
    this.stop = -1;
    const isOnlyOurs = !this.isMended && this.app.place.session.failures.length === 0;
    if (this.isMended) this.app.say([["good", "Mended!"], ...prose(" `enter` goes to the next lesson.")]);
    else if (isOnlyOurs)
      this.app.say([["bad", "Not yet:"], ...prose(" the lesson's own steps still fail. `0` lists them.")]);
  }

  drawStrip(canvas: Canvas, area: Area): Area {
    const { tour, task, moral } = this.lesson;
    const [title, text, keys]: [Line, string, string] =
      this.stop >= 0
        ? [[["strong", `Tour ${this.stop + 1}/${tour.length}`]], tour[this.stop].text, "`enter` go on  `T` back"]
        : this.isMended
          ? [[["good", "✓ Mended"]], moral, "`enter` next lesson"]
          : [[["strong", "Your task"]], task, "`e` edit  `0` lesson and hints  `t` tour"];
    const rows = wrap(prose(text), Math.min(area.width - 4, STRIP_COLUMNS));
    const [rest, strip] = splitTop(area, Math.max(area.height >> 1, area.height - rows.length - 2));
    const inside = drawFrame(canvas, strip, title, { note: prose(keys), tone: this.isMended ? "good" : "changed" });
    rows.forEach((row, index) => canvas.write(inside, index, row));
    canvas.onClick(strip, () => this.app.press("enter"));
    return rest;
  }

  private check(): void {
    try {
      this.checks = examine(this.lesson, this.app.place.session.scenario).steps;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.checks = error;
    }
  }

  /** Passes over stops that an edit has taken away. Past either end, the tour is over. */
  private tour(direction: number): void {
    const { tour } = this.lesson;
    let stop = this.stop < 0 && direction < 0 ? tour.length - 1 : this.stop + direction;
    while (stop in tour && !visit(this.app.place, tour[stop])) stop += direction;
    this.stop = stop in tour ? stop : -1;
    this.app.showTrace();
  }

  private hint(): void {
    this.hintsShown++;
    this.page.scroll(FAR);
  }

  private checkLines(): Line[] {
    if (this.checks instanceof InputError)
      return [[["bad", `✗ The lesson's steps cannot run: ${this.checks.message}`]]];
    return this.checks
      .filter(({ step }) => step.expect)
      .map((result) => [result.passed ? ["good", "✓ "] : ["bad", "✗ "], result.title, "  ", outcomeSpan(result)]);
  }

  private drawPage(canvas: Canvas, area: Area): void {
    const { lesson, hintsShown, isMended } = this;
    const { file } = this.app.place.session.scenario;
    const lines: Line[] = [
      ...(isMended ? [[["good", "✓ Mended. "], ...prose(lesson.moral)] satisfies Line, []] : []),
      ...introductionLines(lesson),
      ...taskLines(lesson),
      ...heading("The lab checks", ["faint", `  each time you save ${file}`]),
      ...this.checkLines(),
      ...hintLines(lesson, hintsShown),
      ...(hintsShown === lesson.hints.length ? [[], prose("One more `h` shows the fix.")] : []),
      ...(hintsShown > lesson.hints.length ? fixLines(lesson) : []),
    ];
    const [page, side] = splitLeft(area, area.width >= WIDE ? area.width * 0.45 : area.width);
    if (side.width > 0) this.file.drawPane(canvas, side, undefined);
    const note = prose(isMended ? "`enter` next lesson" : "`enter` starts the tour");
    const inside = drawFrame(canvas, page, [["strong", `Lesson ${lesson.number}: ${lesson.title}`]], { note });
    this.page.draw(canvas, inside, lines, isMended);
  }
}
