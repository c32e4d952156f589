/** What the parts of the UI know of each other. */
import type { Line } from "../trace/terminal.ts";
import type { Place } from "./model/place.ts";
import type { SourceLine, Sources } from "./model/sources.ts";
import type { Area, Canvas } from "./screen/canvas.ts";
import type { TextPane } from "./screen/panes.ts";
import type { Prompt } from "./views/prompt.ts";

/** Keys are declared as data. The help screen and the row of hints both come from it. */
export interface Binding {
  /** Each key, with the number that it hands to `run`: a direction or a distance. */
  readonly keys: Readonly<Record<string, number>>;
  /** The keys as the help spells them. */
  readonly label: string;
  readonly help: string;
  /** A key and a word, for the bottom row. A click there presses the first of `keys`. */
  readonly hint?: readonly [keys: string, word: string] | undefined;
  run(amount: number): void;
}

export interface View {
  readonly name: string;
  readonly bindings: readonly Binding[];
  draw(canvas: Canvas, area: Area): void;
  /** Is called when the view comes to the front. */
  opened?(): void;
  /** The line that an editor should open at. */
  source?(): SourceLine | undefined;
}

export interface Workspace {
  place: Place;
  readonly sources: Sources;
  /** Shows a message until the next key. */
  say(message: Line): void;
  ask(prompt: Prompt): void;
  /** Shows a view until Escape is pressed. */
  cover(view: View): void;
  showTrace(): void;
}

/** What a terminal runs. */
export interface Program {
  draw(canvas: Canvas): void;
  press(key: string): void;
}

/** What a program can ask of the terminal and the system. */
export interface Host {
  quit(): void;
  /** Returns once the user's editor has ended. */
  edit(place: SourceLine): void;
  /** Calls back whenever the file may have been saved. It replaces any earlier watch. */
  watch(file: string, saved: () => void): void;
}

/** From this width on, the packet's fields have a column of their own. */
export const WIDE = 132;
export const PACKET_COLUMNS = 50;

/** A distance that reaches the end of anything. */
export const FAR = 1e9;

export function pressIn(bindings: readonly Binding[], key: string): void {
  const binding = bindings.find(({ keys }) => Object.hasOwn(keys, key));
  binding?.run(binding.keys[key]);
}

/** The keys that move through a list. */
export function moving(noun: string, word: string, move: (rows: number) => void, page: () => number): Binding[] {
  return [
    {
      keys: { down: 1, j: 1, up: -1, k: -1 },
      label: "↓ ↑ j k",
      help: `Next or previous ${noun}`,
      hint: ["↑↓", word],
      run: move,
    },
    {
      keys: { pagedown: 1, "C-f": 1, "C-d": 1, pageup: -1, "C-b": -1, "C-u": -1 },
      label: "PgDn PgUp",
      help: "A page down or up",
      run: (direction) => move(direction * page()),
    },
    { keys: { g: -FAR, home: -FAR, G: FAR, end: FAR }, label: "g G", help: "First or last", run: move },
  ];
}

/** The keys that scroll the text beside a list. */
export function scrolling(pane: () => TextPane): Binding[] {
  return [
    { keys: { " ": 1, b: -1 }, label: "space b", help: "Scroll the details by a page", run: (way) => pane().page(way) },
    { keys: { J: 1, K: -1 }, label: "J K", help: "Scroll the details by a line", run: (way) => pane().scroll(way) },
  ];
}

/** The item `distance` further on, going round at the ends. */
export function cycled<Item>(items: readonly Item[], item: Item, distance: number): Item {
  return items[(items.indexOf(item) + distance + items.length) % items.length];
}
