/** Builds HTML and XML so that no name can become markup. */
import { harmless } from "../trace/terminal.ts";

export class Markup {
  readonly text: string;

  /** Only for text that this program wrote itself. */
  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

/** Text with control characters spelled out, and without the characters that XML forbids. */
export function visible(text: string): string {
  return harmless(text).replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

export function escaped(text: string): string {
  return visible(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(content: Content): string {
  if (content === false || content === undefined) return "";
  if (content instanceof Markup) return content.text;
  return typeof content === "object" ? content.map(render).join("") : escaped(String(content));
}

/** Not named `html`, because the formatter would then put white space inside the templates. */
export function markup(literals: TemplateStringsArray, ...parts: Content[]): Markup {
  return new Markup(literals.reduce((text, literal, index) => text + render(parts[index - 1]) + literal));
}
