/** A matrix made small enough to read, by merging what is alike. Every cell was still tried. */
import type { Grid, Matrix } from "./matrix.ts";
import { type Result, RESULTS } from "./prober.ts";
import { formatIntervals, type Probe } from "./probes.ts";

/** Up to this many destinations, each has a column of its own. */
const MAX_UNMERGED = 24;

export const MARKS: Readonly<Record<Result, string>> = {
  reachable: "✓",
  closed: "c",
  "one-way": "›",
  rejected: "r",
  dropped: "·",
  unknown: "?",
};

export const MEANINGS: Readonly<Record<Result, string>> = {
  reachable: "reachable",
  closed: "arrives, but the guest does not listen",
  "one-way": "arrives, but the answer is lost",
  rejected: "rejected",
  dropped: "dropped",
  unknown: "meets something that is not simulated",
};

export interface Table {
  /** The probes that all had these results. */
  readonly probes: readonly Probe[];
  /** The names that each row and column stands for. */
  readonly rows: readonly (readonly string[])[];
  readonly columns: readonly (readonly string[])[];
  readonly cells: Grid;
  /** For one of the probes. */
  readonly counts: ReadonlyMap<Result, number>;
}

export function groupLabel([first, ...rest]: readonly string[]): string {
  return rest.length === 0 ? first : `${first} +${rest.length}`;
}

/** What a probe stands for beyond its own port, if anything. */
export function coverage({ covers, port }: Probe): string | undefined {
  const text = formatIntervals(covers);
  return port === undefined || text === String(port) ? undefined : text;
}

export function tablesOf(matrix: Matrix): Table[] {
  const distinct = new Map<string, { grid: Grid; probes: Probe[] }>();
  matrix.grids.forEach((grid, index) => {
    const key = grid.map((row) => row.map((result) => (result ? MARKS[result] : " ")).join("")).join();
    const entry = distinct.get(key) ?? { grid, probes: [] };
    distinct.set(key, entry);
    entry.probes.push(matrix.probes[index]);
  });
  const [sources, targets] = [matrix.sources, matrix.targets].map((parties) => parties.map(({ name }) => name));
  return [...distinct.values()].map(({ grid, probes }) => {
    const isSmall = targets.length <= MAX_UNMERGED && sources.length <= MAX_UNMERGED;
    const rows = alike(
      sources.length,
      targets.length,
      isSmall,
      (row, column) => grid[row][column],
      (row, column) => sources[row] === targets[column],
    );
    const merged = rows.map(([first, second = first]) =>
      grid[first].map((result, column) => result ?? grid[second][column]),
    );
    const columns = alike(
      targets.length,
      rows.length,
      isSmall,
      (column, row) => merged[row][column],
      (column, row) => rows[row].length === 1 && sources[rows[row][0]] === targets[column],
    );
    const counts = new Map(
      RESULTS.map((result) => [
        result,
        grid.reduce((sum, row) => sum + row.filter((each) => each === result).length, 0),
      ]),
    );
    return {
      probes,
      rows: rows.map((group) => group.map((row) => sources[row])),
      columns: columns.map((group) => group.map((column) => targets[column])),
      cells: merged.map((row) => columns.map(([first, second = first]) => row[first] ?? row[second])),
      counts: new Map([...counts].filter(([, count]) => count > 0)),
    };
  });
}

/** Groups the lines that agree wherever neither is a guest's meeting with itself. */
function alike(
  count: number,
  length: number,
  isSmall: boolean,
  at: (line: number, index: number) => Result | undefined,
  isSelf: (line: number, index: number) => boolean,
): number[][] {
  const groups: number[][] = [];
  const agree = (a: number, b: number): boolean => {
    for (let index = 0; index < length; index++)
      if (at(a, index) !== at(b, index) && !isSelf(a, index) && !isSelf(b, index)) return false;
    return true;
  };
  for (let line = 0; line < count; line++) {
    // Two members between them have a result in every place.
    const group = isSmall
      ? undefined
      : groups.find((members) => members.slice(0, 2).every((member) => agree(member, line)));
    if (group) group.push(line);
    else groups.push([line]);
  }
  return groups;
}
