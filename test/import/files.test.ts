import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../datapath/base/errors.ts";
import { Random } from "../../datapath/base/random.ts";
import { parseDatabase, readDatabase, type SavedDatabase } from "../../topology/ovsdb/files/read.ts";
import { restoreDatabase } from "../../topology/ovsdb/files/restore.ts";
import { formatDatabase } from "../../topology/ovsdb/files/write.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound } from "../../topology/ovsdb/schemas/southbound.ts";
import { scratch } from "../support/cli.ts";
import { hasTools } from "../support/tools.ts";
import { edited, fileOf, map, recorded, set, uuid } from "./support.ts";

const { save, folder } = scratch();
const many = { min: 0, max: "unlimited" };
const columns = {
  name: { type: "string" },
  maybe: { type: { key: "integer", min: 0 } },
  list: { type: { key: "string", ...many } },
  pairs: { type: { key: "string", value: "string", ...many } },
};
const SCHEMA = { name: "Toy", version: "1.0.0", tables: { T: { columns } } };
const [A, B] = [uuid(1), uuid(2)];
const LOG = recorded("import-nb/files/stateful.log.db");

const parse = (text: string) => parseDatabase(Buffer.from(text), "f.db");

function plain({ tables }: SavedDatabase) {
  const rows = [...tables.values()].flatMap((table) => [...table]);
  return Object.fromEntries(rows.map(([id, { values }]) => [id, Object.fromEntries(values)]));
}

describe("a standalone log", () => {
  const first = { T: { [A]: { name: "a", maybe: 1, list: set("x", "y"), pairs: map({ k: "1", l: "2", m: "3" }) } } };
  const change = { T: { [A]: { maybe: set(), list: set("y", "z"), pairs: map({ k: "1", l: "9", n: "4" }) } } };

  test("applies a difference to what is there", () => {
    expect(plain(parse(fileOf([SCHEMA, first, { ...change, _is_diff: true }])))).toEqual({
      [A]: { name: "a", list: new Set(["x", "z"]), pairs: new Map(Object.entries({ l: "9", m: "3", n: "4" })) },
    });
  });

  test("replaces whole columns in the older form, and deletes rows", () => {
    const other = [{ T: { [B]: {} } }, { T: { [B]: null } }];
    expect(plain(parse(fileOf([SCHEMA, first, change, ...other])))).toEqual({
      [A]: { name: "a", list: new Set(["y", "z"]), pairs: new Map(Object.entries({ k: "1", l: "9", n: "4" })) },
    });
  });

  test.skipIf(!hasTools("ovsdb-tool"))("reads as ovsdb-tool compacts it", () => {
    for (const name of ["import-nb/files/load-balancer-hairpin.log.db", "import-sb/files/stateful.log.db"]) {
      const file = save("log.db", recorded(name));
      const ours = plain(readDatabase(file));
      execFileSync("ovsdb-tool", ["compact", file]);
      expect(Object.keys(ours).length).toBeGreaterThan(10);
      expect(plain(readDatabase(file))).toEqual(ours);
    }
  });
});

describe("a clustered file", () => {
  const header = { name: "Toy", prev_index: 4, prev_term: 1, prev_data: [SCHEMA, { T: { [A]: { name: "old" } } }] };
  const entry = (index: number, row: object) => ({ term: 2, index, data: [null, { T: { [A]: row } }] });
  const rowOf = (...records: object[]) => plain(parse(fileOf([header, ...records], "CLUSTER")))[A];

  test("drops the entries that a new leader overwrote", () => {
    const lost = [entry(6, { maybe: 6 }), entry(7, { list: "lost" })];
    const kept = [{ term: 3, vote: B }, entry(6, { name: "new" }), { term: 3, index: 7 }, { commit_index: 7 }];
    expect(rowOf(entry(5, { maybe: 5 }), { commit_index: 5 }, ...lost, ...kept)).toEqual({ name: "new", maybe: 5 });
  });

  test("follows a change of schema, with or without new data", () => {
    const narrow = { ...SCHEMA, tables: { T: { columns: { maybe: columns.maybe } } } };
    expect(rowOf(entry(5, { maybe: 5 }), { term: 2, index: 6, data: [narrow, null] })).toEqual({ maybe: 5 });
    expect(rowOf({ term: 2, index: 5, data: [SCHEMA, { T: { [A]: { maybe: 1 } } }] })).toEqual({ maybe: 1 });
  });

  test("is refused with a gap in its log, or before it has joined", () => {
    expect(() => rowOf(entry(6, {}))).toThrow("record 1 is damaged: entry 6 is out of order after entry 4");
    expect(() => parse(fileOf([{ name: "Toy", remote_addresses: [] }], "CLUSTER"))).toThrow("had not yet joined");
  });
});

describe("damage", () => {
  const lines = LOG.split("\n");

  test.each([
    ["a changed byte", lines.with(5, lines[5].replace("sw0", "sw1")), "record 2 is damaged: its checksum", 6],
    ["a lost line", lines.toSpliced(4, 1), "record 2 is damaged: its header", 5],
    ["a length past the end", lines.with(4, lines[4].replace(/ \d+ /, " 99999999 ")), "record 2 is damaged", 6],
    ["a cut schema", [LOG.slice(0, 500)], "record 0 is damaged: the file ends within it", 2],
    ["a stray table", [fileOf([SCHEMA, { U: {} }])], "record 1 is damaged: the file's schema has no table U", 4],
    ["a bad value", [fileOf([SCHEMA, { T: { [A]: { pairs: 1 } } }])], "record 1 is damaged: a map is not", 4],
  ])("%s is refused with its record and line", (_, parts, message, line) => {
    const error = { message: expect.stringContaining(message), source: { file: "f.db", line } };
    expect(() => parse(parts.join("\n"))).toThrow(expect.objectContaining(error));
  });

  test("a log that is cut anywhere in its last record loads up to there, with a warning", () => {
    const records = [SCHEMA, { T: { [A]: { name: "kept" } } }];
    const [before, whole] = [fileOf(records), fileOf([...records, { T: { [A]: null } }])];
    for (let length = before.length + 1; length < whole.length - 1; length++) {
      const db = parse(whole.slice(0, length));
      expect(plain(db)).toEqual({ [A]: { name: "kept" } });
      expect(db.warnings.map(({ message }) => message)).toEqual([expect.stringContaining("ends within record 2")]);
    }
  });

  test("no JSON in a well-framed record causes anything but an input error", () => {
    const [schema] = JSON.parse(`[${lines[1]}]`);
    const value = fc.oneof(
      fc.jsonValue(),
      fc.jsonValue().map((each) => set(each)),
      fc.constant(["uuid", B]),
    );
    const column = fc.constantFrom("name", "ports", "other_config", "copp", "__proto__");
    const property = fc.property(column, value, (name, json) => {
      const nb = createNorthbound(new Random(1));
      try {
        const text = fileOf([schema, { Logical_Switch: { [A]: { [name]: json } } }]);
        restoreDatabase(parse(text), nb.untyped, () => undefined);
        return nb.count("Logical_Switch") === 1;
      } catch (error) {
        return error instanceof InputError && nb.count("Logical_Switch") === 0;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("a row that refers to nothing is refused, and leaves the store as it was", () => {
    const file = edited(recorded("import-nb/files/reject.backup.db"), (_, rows) => delete rows.ACL);
    const nb = createNorthbound(new Random(1));
    expect(() => restoreDatabase(parse(file), nb.untyped, () => undefined)).toThrow(/acls: there is no ACL row/);
    expect(nb.count("Logical_Switch_Port")).toBe(0);
  });
});

const accented = LOG + fileOf([{ Logical_Switch: { [A]: { name: "réseau" } } }]);
const windows = accented.replaceAll("\n", "\r\n");

test.each([
  ["CRLF", windows],
  ["CR alone", accented.replaceAll("\n", "\r")],
  ["a byte-order mark", `\ufeff${accented}`],
  ["UTF-16, as PowerShell redirects", Buffer.from(`\ufeff${windows}`, "utf16le")],
  ["UTF-16 big-endian", Buffer.from(`\ufeff${accented}`, "utf16le").swap16()],
  ["a prompt above", `root@central:~# ovsdb-client backup\n${accented}`],
  ["no last line end", accented.trimEnd()],
  ["blank lines", accented.replaceAll("}\n", "}\n\n")],
  ["spaces at the ends of lines", accented.replaceAll("\n", "  \n")],
  ["gzip", gzipSync(accented)],
])("a copy with %s reads the same", (_, contents) => {
  const db = readDatabase(save("copy.db", contents));
  expect(db.warnings).toEqual([]);
  expect(plain(db)).toEqual(plain(parse(accented)));
});

describe.each([
  ["import-nb/files/cloud-01.compacted.db", createNorthbound],
  ["import-sb/files/cloud-01.compacted.db", createSouthbound],
])("%s, restored and written", (name, create) => {
  const original = parse(recorded(name));
  const db = create(new Random(1)).untyped;
  restoreDatabase(original, db, ({ message }) => expect.fail(message));
  // The one global row keeps the store's own UUID.
  const withoutGlobal = (saved: SavedDatabase) =>
    plain({ ...saved, tables: new Map([...saved.tables].filter(([table]) => !table.endsWith("_Global"))) });

  test("has every row as it was", () => {
    expect(withoutGlobal(parse(formatDatabase(db)))).toEqual(withoutGlobal(original));
  });

  test.skipIf(!hasTools("ovsdb-tool"))("is a file that ovsdb-tool takes", () => {
    const compacted = `${folder}/${db.schema.name}.db`;
    execFileSync("ovsdb-tool", ["compact", save("ours.db", formatDatabase(db)), compacted]);
    expect(withoutGlobal(parse(readFileSync(compacted, "utf8")))).toEqual(withoutGlobal(original));
  });
});
