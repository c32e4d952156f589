/** Large sets and maps are edited by other code than small ones. Both must behave as a plain copy would. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { difference, SORTED_SET_LIMIT } from "../../topology/ovsdb/datum.ts";
import { SCAN_LIMIT } from "../../topology/ovsdb/journal.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";

const FAILURE = new Error("undone");
const sorted = (items: Iterable<unknown>) => Array.from(items, String).sort();
const names = (count: number) => Array.from({ length: count }, (_, index) => `k${index}`);

/** Runs transactions of a few edits, of which some fail. `read` must follow the model, and so must the notices. */
function holdToModel(db, row, column: string, model: Map<string, string>, edit, read) {
  const random = new Random(1);
  let heard;
  db.subscribe((changes) => (heard = changes.find((change) => change.row === row)?.old[column]));
  for (let round = 0; round < 400; round++) {
    const [before, draft] = [sorted(model), new Map(model)];
    heard = undefined;
    try {
      db.transact(() => {
        for (let count = 1 + random.below(4); count > 0; count--) edit(draft, `k${random.below(5)}`, random);
        if (random.below(4) === 0) throw FAILURE;
      });
      model = draft;
    } catch (error) {
      if (error !== FAILURE) throw error;
    }
    expect(sorted(read(row[column]))).toEqual(sorted(model));
    expect(heard && sorted(read(heard))).toEqual(String(sorted(model)) === String(before) ? undefined : before);
  }
}

test.each([3, SCAN_LIMIT + 3, SCAN_LIMIT + 20])("a map of %i keys", (size) => {
  const db = createNorthbound(new Random(1));
  const model = new Map(names(size).map((key) => [key, "0"]));
  const row = db.insert("Load_Balancer", { vips: model });
  const edit = (draft, key, random) => {
    const value = [undefined, "0", "1"][random.below(3)];
    if (value === undefined) draft.delete(key);
    else draft.set(key, value);
    if (random.below(10) === 0) db.update(row, { vips: draft });
    else db.setKey(row, "vips", key, value);
  };
  holdToModel(db, row, "vips", model, edit, (pairs) => pairs);
});

test.each([3, SCAN_LIMIT + 3, SORTED_SET_LIMIT + 3])("a set of %i members, and its index", (size) => {
  const db = createNorthbound(new Random(1));
  const row = db.insert("Address_Set", { addresses: names(size) });
  const edit = (draft, key, random) => {
    if (random.below(2) === 0) {
      draft.set(key, "");
      db.add(row, "addresses", key);
    } else {
      const gone = random.below(2) === 0 ? [key] : [key, "k0", key];
      for (const member of gone) draft.delete(member);
      db.removeAll(row, "addresses", gone);
    }
    for (const member of names(5)) expect(db.find("Address_Set", "addresses", member) === row).toBe(draft.has(member));
  };
  const pairs = (members) => members.map((member) => [member, ""]);
  holdToModel(db, row, "addresses", new Map(pairs(names(size))), edit, pairs);
});

test("a large map is not copied for one key, and a subscriber that edits it still hears what it held", () => {
  const db = createNorthbound(new Random(1));
  const row = db.insert("Load_Balancer", { vips: new Map(names(SCAN_LIMIT + 1).map((key) => [key, "0"])) });
  const { vips } = row;
  db.setKey(row, "vips", "k0", "1");
  expect(row.vips).toBe(vips);
  const heard: unknown[] = [];
  db.subscribe(() => db.setKey(row, "vips", "k1", "2"));
  db.subscribe(([{ old }]) => heard.push([old.vips.get("k0"), old.vips.get("k1")]));
  db.setKey(row, "vips", "k0", "2");
  expect(heard).toEqual([
    ["1", "0"],
    ["2", "0"],
  ]);
});

test("rows are found among one owner's, however many others share the key", () => {
  const db = createNorthbound(new Random(1));
  const keys = { columns: ["match"], keysOf: ({ match }) => [match] };
  const acl = (match) => db.insert("ACL", { direction: "to-lport", action: "drop", match });
  const owner = (...matches) =>
    db.transact(() => db.insert("Port_Group", { name: matches.join(), acls: matches.map(acl) }));
  const owners = [owner("ip"), owner("ip", "arp", "ip", "tcp", "udp", "sctp"), owner("arp", "ip"), owner()];
  for (const { acls } of owners) {
    for (const match of ["ip", "arp", "none"]) {
      expect(db.findAmong(acls, keys, match)).toEqual(acls.filter((row) => row.match === match));
    }
  }
});

test("the difference of two sets is what only one of them has", () => {
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(5)), fc.uniqueArray(fc.nat(5)), (a, b) => {
      expect(sorted(difference(a, b))).toEqual(sorted([...a, ...b].filter((n) => a.includes(n) !== b.includes(n))));
    }),
    { seed: 1, numRuns: 300 },
  );
});
