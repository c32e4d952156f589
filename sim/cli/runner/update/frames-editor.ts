import type { YAMLMap } from "yaml";
import { yaml, YamlText, type Node, type Pair } from "./yaml-text.ts";

/** Hex patterns by endpoint. */
export type Frames = ReadonlyMap<string, readonly string[]>;

const INDENT = "  ";

/** Sets `expect.frames` in a scenario's text, and changes as little of it as it can. */
export class FramesEditor {
  private readonly text: YamlText;

  constructor(text: string) {
    this.text = new YamlText(text);
  }

  /** False if the text to change belongs to other steps too. */
  setFrames(index: number, frames: Frames): boolean {
    const steps = pairOf(this.text.root, "steps")?.value;
    const step = yaml.isSeq(steps) ? steps.items[index] : undefined;
    if (!isOwnMap(step)) return false;
    const expect = pairOf(step, "expect");
    const whole = new Map([["frames", frames]]);
    if (!expect) {
      if (pairOf(step, "<<")) return false;
      this.append(step, "expect", whole);
    } else if (yaml.isScalar(expect.value)) this.replaceValue(step, expect, whole);
    else {
      const pair = pairOf(expect.value, "frames");
      if (!isOwnMap(expect.value) || !pair || hasAnchor(pair.value)) return false;
      this.editFrames(expect.value, pair, frames);
    }
    return true;
  }

  toString(): string {
    return this.text.toString();
  }

  private editFrames(expect: YAMLMap.Parsed, pair: Pair, frames: Frames): void {
    const map = pair.value;
    if (!isOwnMap(map) || map.items.length === 0 || frames.size === 0) return this.replaceValue(expect, pair, frames);
    const written = new Map(map.items.map((item) => [keyOf(item), item]));
    if (map.flow && [...written.keys()].some((endpoint) => !frames.has(endpoint))) {
      return this.replaceValue(expect, pair, frames);
    }
    for (const [endpoint, item] of written) if (!frames.has(endpoint)) this.text.remove(item);
    for (const [endpoint, patterns] of frames) {
      const item = written.get(endpoint);
      if (item) this.editPatterns(map, item, patterns);
    }
    for (const [endpoint, patterns] of frames) if (!written.has(endpoint)) this.append(map, endpoint, patterns);
  }

  private editPatterns(map: YAMLMap.Parsed, pair: Pair, patterns: readonly string[]): void {
    const nodes = yaml.isSeq(pair.value) ? pair.value.items : [pair.value];
    const scalars = nodes.filter((node) => yaml.isScalar(node));
    if (nodes.length !== patterns.length || scalars.length < nodes.length || scalars.some(({ source }) => !source)) {
      return this.replaceValue(map, pair, patterns);
    }
    scalars.forEach((scalar, index) => {
      if (scalar.source.replace(/\s/g, "").toLowerCase() === patterns[index]) return;
      this.text.replace(scalar.range[0], this.text.endOf(scalar), `"${patterns[index]}"`);
    });
  }

  private append(map: YAMLMap.Parsed, key: string, value: Value): void {
    this.text.append(map, `${keyText(key)}:${this.valueText(map, value)}`);
  }

  private replaceValue(map: YAMLMap.Parsed, pair: Pair, value: Value): void {
    const isFlow = yaml.isCollection(pair.value) && pair.value.flow && pair.value.items.length > 0;
    const text = isFlow ? ` ${flowText(value)}` : this.valueText(map, value);
    this.text.replace(pair.key.range[1], this.text.endOf(pair), `:${text}`);
  }

  private valueText(map: YAMLMap.Parsed, value: Value): string {
    return map.flow ? ` ${flowText(value)}` : blockText(value, this.text.marginAt(map.items[0].key.range[0]) + INDENT);
  }
}

type Value = readonly string[] | ReadonlyMap<string, Value>;

function flowText(value: Value): string {
  if ("length" in value) return `[${value.map((pattern) => `"${pattern}"`).join(", ")}]`;
  const entries = [...value].map(([key, inner]) => `${keyText(key)}: ${flowText(inner)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

/** What follows a key's colon. */
function blockText(value: Value, margin: string): string {
  if ("length" in value) return value.map((pattern) => `\n${margin}- "${pattern}"`).join("");
  if (value.size === 0) return " {}";
  return [...value].map(([key, inner]) => `\n${margin}${keyText(key)}:${blockText(inner, margin + INDENT)}`).join("");
}

function keyText(key: string): string {
  return /^[a-z][\w.-]*$/i.test(key) && !/^(?:null|true|false)$/i.test(key) ? key : JSON.stringify(key);
}

function keyOf({ key }: Pair): string {
  return yaml.isScalar(key) ? key.source : "";
}

function pairOf(node: Node | null, key: string): Pair | undefined {
  return yaml.isMap(node) ? node.items.find((pair) => keyOf(pair) === key) : undefined;
}

function isOwnMap(node: Node | null | undefined): node is YAMLMap.Parsed {
  return yaml.isMap(node) && !node.anchor;
}

function hasAnchor(root: Node | null): boolean {
  let isFound = false;
  yaml.visit(root, { Value: (_, { anchor }) => void (isFound ||= anchor !== undefined) });
  return isFound;
}
