/**
 * Incremental computation, as in a spreadsheet. A cell remembers a function's result and what the function read. A
 * change marks the cells that read it as stale, and the cells that read those as doubtful. Nothing is recomputed until
 * somebody asks: a doubtful cell then refreshes its sources, and runs again only if one of them came out different.
 * So the rest of northd is written as plain functions of the databases, with no code for any particular change.
 */

/** Knows which cell is running, and so who is reading. */
export class Graph {
  running: Cell<unknown> | undefined = undefined;
}

interface CellOptions<Value> {
  /** If a new value is the same as the old one, the old one is kept and its readers stay fresh. */
  readonly same?: ((a: Value, b: Value) => boolean) | undefined;
  /** Called when the cell stops being fresh. */
  readonly onStale?: () => void;
}

export class Cell<Value> {
  private state: "new" | "fresh" | "doubtful" | "stale" = "new";
  private value!: Value;
  private sources: Set<Cell<unknown>> | undefined = undefined;
  private readers: Set<Cell<unknown>> | undefined = undefined;
  private readonly graph: Graph;
  private readonly compute: () => Value;
  private readonly options: CellOptions<unknown>;

  constructor(graph: Graph, compute: () => Value, options: CellOptions<Value>) {
    this.graph = graph;
    this.compute = compute;
    this.options = options as CellOptions<unknown>;
  }

  get(): Value {
    this.refresh();
    const reader = this.graph.running;
    if (reader) {
      (this.readers ??= new Set()).add(reader);
      (reader.sources ??= new Set()).add(this);
    }
    return this.value;
  }

  invalidate(): void {
    this.doubt();
    if (this.state !== "new") this.state = "stale";
  }

  private doubt(): void {
    if (this.state !== "fresh") return;
    this.state = "doubtful";
    this.options.onStale?.();
    this.readers?.forEach((reader) => reader.doubt());
  }

  private refresh(): void {
    if (this.state === "fresh") return;
    for (const source of this.sources ?? []) {
      if (this.state !== "doubtful") break;
      source.refresh();
    }
    if (this.state === "doubtful") this.state = "fresh";
    else this.recompute();
  }

  private recompute(): void {
    const { graph } = this;
    const outer = graph.running;
    const isFirst = this.state === "new";
    this.sources?.forEach((source) => source.readers?.delete(this));
    this.sources = undefined;
    graph.running = this;
    let value: Value;
    try {
      value = this.compute();
    } finally {
      graph.running = outer;
    }
    this.state = "fresh";
    if (!isFirst && (value === this.value || this.options.same?.(this.value, value))) return;
    this.value = value;
    this.readers?.forEach((reader) => reader.invalidate());
  }
}

/** For each key, the cells that have read the fact that it stands for. */
export class Readers {
  private readonly cells = new Map<unknown, Cell<unknown> | Set<Cell<unknown>>>();

  add(key: unknown, cell: Cell<unknown> | undefined): void {
    if (!cell) return;
    const known = this.cells.get(key);
    if (!known) this.cells.set(key, cell);
    else if (known instanceof Set) known.add(cell);
    else if (known !== cell) this.cells.set(key, new Set<Cell<unknown>>().add(known).add(cell));
  }

  invalidate(key: unknown): void {
    const known = this.cells.get(key);
    if (!known) return;
    this.cells.delete(key);
    if (known instanceof Set) known.forEach((cell) => cell.invalidate());
    else known.invalidate();
  }
}
