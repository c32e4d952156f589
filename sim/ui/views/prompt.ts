/** A line of input in the bottom row, with completion. */
import { InputError } from "../../../datapath/base/errors.ts";
import { clamp } from "../../../datapath/base/numbers.ts";
import type { Line } from "../../trace/terminal.ts";
import type { Completions } from "../model/request.ts";
import type { Area, Canvas } from "../screen/canvas.ts";
import { widthOf, wrap } from "../screen/text.ts";

const MAX_OFFERED = 40;

export interface Question {
  readonly label: string;
  /** Stands where nothing has been typed yet. */
  readonly placeholder: string;
  /** Earlier answers, oldest first. The prompt adds to it. */
  readonly history?: string[];
  complete?(text: string): Completions;
  /** Hears every edit, and "" if the prompt is cancelled. */
  changed?(text: string): void;
  /** An input error is shown, and leaves the prompt open. */
  submit?(text: string): void;
}

export class Prompt {
  private readonly question: Question;
  private before = "";
  private after = "";
  private error: string | undefined;
  private recalled = 0;
  /** While Tab goes round the choices. */
  private cycle: (Completions & { index: number }) | undefined;

  constructor(question: Question) {
    this.question = question;
  }

  /** Returns whether the prompt stays open. */
  press(key: string): boolean {
    const { question } = this;
    this.error = undefined;
    if (key === "enter") return !this.submit();
    if (key === "escape") {
      question.changed?.("");
      return false;
    }
    if (key === "tab" || key === "S-tab") this.complete(key === "tab" ? 1 : -1);
    else {
      this.cycle = undefined;
      this.edit(key);
    }
    question.changed?.(this.before + this.after);
    return true;
  }

  /** What goes above the input: an error, or the choices. */
  notes(width: number): Line[] {
    if (this.error !== undefined) return wrap([["bad", ` ${this.error}`]], width);
    if (!this.question.complete) return [];
    const { words } = this.cycle ?? this.question.complete(this.before);
    const first = Math.max(0, (this.cycle?.index ?? 0) - 2);
    const shown = words.slice(first, first + MAX_OFFERED).flatMap((word, index): Line => {
      return [[first + index === this.cycle?.index ? "strong" : "faint", word], "  "];
    });
    return [words.length === 0 ? [] : [["stage", " tab  "], ...shown]];
  }

  draw(canvas: Canvas, area: Area): void {
    const { before, after, question } = this;
    const x = canvas.write(area, 0, [["strong", ` ${question.label} `]]);
    const field = { ...area, x, width: area.width - x };
    const shift = Math.max(0, widthOf([before]) + 1 - field.width);
    if (before + after === "") canvas.write(field, 0, [["faint", question.placeholder]]);
    canvas.caret = { x: canvas.put(x - shift, area.y, [before], field), y: area.y };
    canvas.put(canvas.caret.x, area.y, [after], field);
  }

  private submit(): boolean {
    const text = this.before + this.after;
    try {
      if (text.trim() !== "") this.question.submit?.(text);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.error = `${error.message}. ${error.hint ?? ""}`;
      return false;
    }
    if (text.trim() !== "") this.question.history?.push(text);
    return true;
  }

  private edit(key: string): void {
    const { before, after } = this;
    const last = /.$/su.exec(before)?.[0] ?? "";
    const next = /^./su.exec(after)?.[0] ?? "";
    const shorter = before.slice(0, before.length - last.length);
    const edits: Record<string, [string, string]> = {
      backspace: [shorter, after],
      delete: [before, after.slice(next.length)],
      left: [shorter, last + after],
      right: [before + next, after.slice(next.length)],
      home: ["", before + after],
      "C-a": ["", before + after],
      end: [before + after, ""],
      "C-e": [before + after, ""],
      "C-u": ["", after],
      "C-k": [before, ""],
      "C-w": [before.trimEnd().slice(0, before.trimEnd().lastIndexOf(" ") + 1), after],
    };
    if (key.length === 1) this.before += key;
    else if (key === "up" || key === "down") this.recall(key === "up" ? 1 : -1);
    else if (Object.hasOwn(edits, key)) [this.before, this.after] = edits[key];
  }

  private recall(direction: number): void {
    const { history = [] } = this.question;
    if (history.length === 0) return;
    this.recalled = clamp(this.recalled + direction, 0, history.length);
    [this.before, this.after] = [history[history.length - this.recalled] ?? "", ""];
  }

  /** A single choice is taken, ready for the next word. Several are offered in turn. */
  private complete(direction: number): void {
    const found = this.cycle ?? this.question.complete?.(this.before);
    if (!found || found.words.length === 0) return;
    const { start, words } = found;
    const index = ((this.cycle?.index ?? (direction > 0 ? -1 : 0)) + direction + words.length) % words.length;
    const isFinished = words.length === 1 && !words[0].endsWith("/");
    this.before = this.before.slice(0, start) + words[index] + (isFinished ? " " : "");
    this.cycle = words.length > 1 ? { start, words, index } : undefined;
  }
}
