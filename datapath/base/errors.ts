/** A place in a file that a person wrote. Lines and columns count from 1. */
export interface Source {
  readonly file: string;
  readonly line: number;
  readonly column?: number;
}

export interface InputErrorDetails {
  /** A likely fix, as a sentence. */
  readonly hint?: string | undefined;
  /** Index of the fault in the text given to the parser. The caller that knows the file turns it into `source`. */
  readonly offset?: number | undefined;
  readonly source?: Source | undefined;
}

/** The user's input is at fault. The command line prints it without a stack trace and exits with status 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly hint: string | undefined;
  readonly offset: number | undefined;
  readonly source: Source | undefined;

  constructor(message: string, details: InputErrorDetails = {}) {
    super(message);
    this.hint = details.hint;
    this.offset = details.offset;
    this.source = details.source;
  }

  /** The same error, placed at `source` unless it already has a place. */
  at(source: Source | undefined): InputError {
    return this.source || !source ? this : new InputError(this.message, { hint: this.hint, source });
  }
}

/** Something that was accepted but will not do what its author meant. */
export interface Warning {
  readonly message: string;
  readonly hint?: string | undefined;
  readonly source?: Source | undefined;
}

/** Takes warnings. Repeats are the receiver's to drop. */
export type Warn = (warning: Warning) => void;

export function formatSource({ file, line, column }: Source): string {
  return column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;
}
