/** Holds the store to a plain model that copies its whole state for each transaction and rescans it at each commit. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { Database } from "../../topology/ovsdb/database.ts";
import type { Change, UntypedRow } from "../../topology/ovsdb/row.ts";
import { integer, ref, set, table, text, weak } from "../../topology/ovsdb/schema.ts";

const columns = () => ({ id: integer, name: text, strong: set(ref("Leaf")), weak: set(weak("Leaf")) });
const tables = { Root: table({ root: true, unique: [["name"]] }, columns), Leaf: table({}, columns) };

interface Plain {
  table: string;
  name: string;
  strong: number[];
  weak: number[];
}
type Model = Map<number, Plain>;

const operation = fc.record({
  kind: fc.constantFrom("root", "leaf", "leaf", "add", "add", "remove", "rename", "delete"),
  row: fc.nat(20),
  target: fc.nat(20),
  column: fc.constantFrom("strong", "strong", "weak"),
  name: fc.constantFrom("a", "b", "c", "d", "e"),
  /** It runs in a nested transaction that fails. */
  undone: fc.nat(7).map((draw) => draw === 0),
});
type Operation = typeof operation extends fc.Arbitrary<infer Value> ? Value : never;

function commit(model: Model): Model | undefined {
  const isHeld = (id: number) => [...model].some(([other, row]) => other !== id && row.strong.includes(id));
  for (let size = Infinity; model.size < size;) {
    size = model.size;
    for (const [id, row] of model) if (row.table === "Leaf" && !isHeld(id)) model.delete(id);
  }
  const rows = [...model.values()];
  for (const row of rows) row.weak = row.weak.filter((id) => model.has(id));
  const names = rows.filter((row) => row.table === "Root").map((row) => row.name);
  const intact = rows.every((row) => row.strong.every((id) => model.has(id)));
  return intact && new Set(names).size === names.length ? model : undefined;
}

function plain(row: UntypedRow): Plain {
  const ids = (column: string) =>
    (row[column] as UntypedRow[]).map((target) => target.id as number).sort((a, b) => a - b);
  return { table: row._table, name: row.name as string, strong: ids("strong"), weak: ids("weak") };
}

class Pair {
  readonly db = new Database({ name: "test", version: "1.0.0", tables }, new Random(1)).untyped;
  model: Model = new Map();
  private nextId = 0;

  /** Does the same to the store and to `model`. */
  apply(model: Model, { kind, row, target, column, name }: Operation): void {
    const { db } = this;
    if (kind === "root" || kind === "leaf") {
      const table = kind === "root" ? "Root" : "Leaf";
      model.set(this.nextId, { table, name, strong: [], weak: [] });
      db.insert(table, { id: this.nextId++, name });
      if (kind === "root") return;
    }
    const ids = [...model.keys()];
    const id = ids[row % ids.length];
    const subject = model.get(id);
    if (!subject) return;
    const stored = db.find(subject.table, "id", id)!;
    const leaves = ids.filter((other) => model.get(other)!.table === "Leaf");
    const leaf = kind === "leaf" ? leaves.at(-1) : leaves[target % leaves.length];
    if (kind === "delete") {
      model.delete(id);
      db.delete(stored);
    } else if (kind === "rename") {
      subject.name = name;
      db.update(stored, { name });
    } else if (leaf !== undefined) {
      const others = subject[column].filter((other) => other !== leaf);
      subject[column] = kind === "remove" ? others : [...others, leaf].sort((a, b) => a - b);
      db[kind === "remove" ? "remove" : "add"](stored, column, db.find("Leaf", "id", leaf)!);
    }
  }

  transact(operations: Operation[]): void {
    const draft = structuredClone(this.model);
    const attempt = (body: () => void) => {
      try {
        this.db.transact(body);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    };
    attempt(() => {
      for (const step of operations) {
        if (!step.undone) this.apply(draft, step);
        else
          attempt(() => {
            this.apply(structuredClone(draft), step);
            throw new InputError("undo");
          });
      }
    });
    this.model = commit(draft) ?? this.model;
  }
}

/** Keeps a copy of the database from its notices alone. */
function follow(replica: Model, { kind, row, old }: Change<UntypedRow>): void {
  const id = row.id as number;
  const before = plain(Object.create(row, Object.getOwnPropertyDescriptors(old)));
  expect(replica.get(id)).toEqual(kind === "insert" ? undefined : before);
  if (kind === "update") expect(plain(row)).not.toEqual(before);
  if (kind === "delete") replica.delete(id);
  else replica.set(id, plain(row));
}

test("rows, indexes and notices agree with the model after every transaction", () => {
  const history = fc.array(fc.array(operation, { minLength: 1, maxLength: 6 }), {
    minLength: 5,
    maxLength: 25,
    size: "max",
  });
  const property = fc.property(history, (transactions) => {
    const pair = new Pair();
    const { db } = pair;
    const replica: Model = new Map();
    db.subscribe((changes) => changes.forEach((change) => follow(replica, change)));
    for (const operations of transactions) {
      pair.transact(operations);
      const [roots, leaves] = [db.rows("Root"), db.rows("Leaf")];
      expect(new Map([...roots, ...leaves].map((row) => [row.id, plain(row)]))).toEqual(pair.model);
      expect(replica).toEqual(pair.model);
      for (const leaf of leaves) {
        const holders = roots.filter((root) => (root.strong as UntypedRow[]).includes(leaf));
        expect(db.referrers(leaf, "Root", "strong").map((row) => row.id)).toEqual(holders.map((row) => row.id));
      }
    }
  });
  fc.assert(property, { seed: 7047, numRuns: 300 });
});
