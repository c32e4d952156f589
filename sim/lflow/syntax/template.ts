import { InputError } from "../../../datapath/base/errors.ts";

/** Strings and comments are matched too, so that a caret inside one is left alone. */
const VARIABLE = /"[^"\\]*(?:\\.[^"\\]*)*"?|\/\/.*|\/\*.*?(?:\*\/|$)|\^([A-Za-z_.][\w.]*)/gm;

export function hasTemplates(text: string): boolean {
  return text.includes("^") && Array.from(text.matchAll(VARIABLE)).some(([, name]) => name !== undefined);
}

/** Puts the chassis's value in the place of each `^name`. */
export function expandTemplates(text: string, valueOf: (name: string) => string | undefined): string {
  if (!text.includes("^")) return text;
  return text.replace(VARIABLE, (whole, name: string | undefined, offset: number) => {
    const value = name === undefined ? whole : valueOf(name);
    if (value !== undefined) return value;
    throw new InputError(`template variable ^${name} has no value on a chassis that needs it`, {
      offset,
      hint: "Set it in each chassis's Chassis_Template_Var row.",
    });
  });
}
