/**
 * A lesson is two files. NAME.yaml is a sound network, whose steps all pass. NAME.md has the text, and a diff that
 * mends the network's fault. The learner gets the network with that diff undone.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { readTextFile, withFile } from "../../topology/scenario/text-file.ts";

export interface TourStop {
  /** Counts from 1. */
  readonly step: number;
  /** Which of the step's packets, if not the request. */
  readonly packet: "reply" | "arp" | undefined;
  /** A stage, or `sent`, `conntrack`, `tunnel`, `drop` or `end`. */
  readonly at: string;
  /** A datapath or chassis, for a place that the packet passes more than once. */
  readonly within: string | undefined;
  readonly text: string;
}

export interface Lesson {
  readonly number: number;
  /** Of its files, such as `01-one-switch`. */
  readonly name: string;
  readonly title: string;
  readonly introduction: readonly string[];
  readonly tour: readonly TourStop[];
  readonly task: string;
  readonly hints: readonly string[];
  /** The lines of the diff. */
  readonly fix: readonly string[];
  readonly moral: string;
  readonly sound: string;
  readonly broken: string;
}

const STOP_HEADING = /^Step (\d+)(?: (reply|arp))?: `([^`]+)`(?: in `([^`]+)`)?$/;

export function readLessons(folder: string): Lesson[] {
  const names = withFile("read", folder, () => readdirSync(folder)).flatMap(
    (file) => /^(\d.*)\.md$/.exec(file)?.[1] ?? [],
  );
  return names.sort().map((name, index) => {
    const [text, sound] = [".md", ".yaml"].map((extension) => readTextFile(join(folder, name + extension)));
    return { number: index + 1, name, ...parseLesson(text, sound, name) };
  });
}

/** By its number, or by its name with or without that. */
export function lessonNamed(lessons: readonly Lesson[], wanted: string): Lesson {
  const topic = ({ name }: Lesson): string => name.replace(/^\d+-/, "");
  const lesson = lessons.find((each) => each.number === Number(wanted) || [each.name, topic(each)].includes(wanted));
  if (lesson) return lesson;
  throw new InputError(`there is no lesson ${JSON.stringify(wanted)}`, {
    hint: didYouMean(wanted, lessons.map(topic)) ?? `Give a number from 1 to ${lessons.length}.`,
  });
}

function sectionsOf(text: string, level: string): [heading: string, body: string][] {
  return text.split(new RegExp(`^${level} `, "m")).map((section) => {
    const [heading, ...body] = section.split("\n");
    return [heading, body.join("\n").trim()];
  });
}

function paragraphs(text: string, separator: RegExp = /\n\n/): string[] {
  return text.split(separator).flatMap((paragraph) => paragraph.trim().replace(/\n */g, " ") || []);
}

function parseLesson(text: string, sound: string, name: string): Omit<Lesson, "number" | "name"> {
  const [[title, introduction], ...rest] = sectionsOf(text, "##");
  const section = (heading: string): string => new Map(rest).get(heading) ?? "";
  const [, diff = "", moral = ""] = /^```diff\n(.*)\n```(.*)$/s.exec(section("Fix")) ?? [];
  const fix = diff.split("\n");
  const side = (other: string): string =>
    fix.flatMap((line) => (line[0] === other ? [] : `${line.slice(1)}\n`)).join("");
  const around = sound.split(side("-"));
  if (around.length !== 2) throw new InputError(`the fix in ${name}.md does not fit exactly one place in ${name}.yaml`);
  return {
    title: title.replace(/^# /, ""),
    introduction: paragraphs(introduction),
    tour: sectionsOf(section("Tour"), "###").slice(1).map(parseStop),
    task: paragraphs(section("Task")).join(" "),
    hints: paragraphs(section("Hints"), /^\d+\. /m),
    fix,
    moral: paragraphs(moral).join(" "),
    sound,
    broken: around.join(side("+")),
  };
}

function parseStop([heading, body]: [string, string]): TourStop {
  const [, step, packet, at, within] = STOP_HEADING.exec(heading) ?? [];
  if (at === undefined) throw new InputError(`${JSON.stringify(heading)} is not a place on a tour`);
  return { step: Number(step), packet: packet as TourStop["packet"], at, within, text: paragraphs(body).join(" ") };
}
