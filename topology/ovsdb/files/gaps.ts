/** What a saved database says that the simulator cannot follow. */
import type { Source, Warn } from "../../../datapath/base/errors.ts";
import type { AnyRow } from "../row.ts";

/** The place of a row that came from a database file. */
export interface SavedSource extends Source {
  /** Whether the file's schema is newer than ours, so that text which does not parse here may still be right. */
  readonly isNewer: boolean;
  /** What the row has that is not understood, and that may change how packets are treated. */
  readonly gap?: string | undefined;
}

export function savedSourceOf(row: AnyRow | undefined): SavedSource | undefined {
  const source = row?._source;
  return source && "isNewer" in source ? (source as SavedSource) : undefined;
}

const MOST_KINDS_LISTED = 20;

/** Counts things by kind, to name them all in one warning. */
export class Tally {
  private readonly counts = new Map<string, number>();
  private first: Source | undefined;

  add(kind: string, source: Source | undefined, count: number = 1): void {
    this.counts.set(kind, (this.counts.get(kind) ?? 0) + count);
    this.first ??= source;
  }

  /** Warns, if anything was counted, with a line for each kind, and starts again. */
  report(warn: Warn, heading: string, unit: string, hint?: string): void {
    if (this.counts.size === 0) return;
    const kinds = [...this.counts].sort((a, b) => b[1] - a[1]);
    const lines = kinds.slice(0, MOST_KINDS_LISTED).map(([kind, n]) => `${kind} (${n} ${unit}${n === 1 ? "" : "s"})`);
    if (kinds.length > MOST_KINDS_LISTED) lines.push(`and ${kinds.length - MOST_KINDS_LISTED} more kinds`);
    warn({ message: [`${heading}:`, ...lines].join("\n"), hint, source: this.first });
    this.counts.clear();
    this.first = undefined;
  }
}
