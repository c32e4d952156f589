/** Checks text before it reaches a database, so that a fault can be shown where it was written. */
import { InputError } from "../../datapath/base/errors.ts";
import { parseActions } from "./actions/parse.ts";
import { parseMatch } from "./match/parse.ts";
import { type Names, noNames } from "./syntax/operands.ts";
import { hasTemplates } from "./syntax/template.ts";

/** Throws an `InputError` with an offset. Text with ^templates passes, as it has no meaning until it meets a chassis. */
export function checkMatch(text: string): Names {
  return hasTemplates(text) ? noNames() : parseMatch(text).names;
}

export function checkActions(text: string): Names {
  return hasTemplates(text) ? noNames() : parseActions(text).names;
}

export function faultIn(check: (text: string) => unknown, text: string): InputError | undefined {
  try {
    check(text);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
