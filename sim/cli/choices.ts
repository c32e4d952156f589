/** Options that several commands read alike. */
import { InputError } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { Arguments } from "./command.ts";
import { writeAtomically } from "./files.ts";
import type { Io } from "./io.ts";

export function choiceOf<const Word extends string>(
  { options }: Arguments,
  name: string,
  words: readonly Word[],
): Word | undefined {
  const given = options.get(name);
  const word = words.find((each) => each === given?.toLowerCase());
  if (given === undefined || word) return word;
  throw new InputError(`there is no ${name} ${JSON.stringify(given)}`, {
    hint: didYouMean(given, words) ?? `The choices are ${words.join(", ")}.`,
  });
}

export function countOf({ options }: Arguments, name: string): number | undefined {
  const given = options.get(name);
  if (given === undefined || /^\d{1,9}$/.test(given)) return given === undefined ? undefined : Number(given);
  throw new InputError(`--${name} takes a number, not ${JSON.stringify(given)}`);
}

/** Writes to the file, or without one to standard output. */
export function emit(text: string, file: string | undefined, io: Io): void {
  if (file === undefined) io.stdout.write(text);
  else writeAtomically(file, text);
}
