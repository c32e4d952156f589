import { describe, expect, test, vi } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { SORTED_SET_LIMIT } from "../../topology/ovsdb/datum.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound } from "../../topology/ovsdb/schemas/southbound.ts";
import { createVswitch } from "../../topology/ovsdb/schemas/vswitch.ts";
import { isUuid } from "../../topology/ovsdb/uuid.ts";

const northbound = (seed = 1) => createNorthbound(new Random(seed));

describe("rules of the schema", () => {
  test.each([
    [{ priority: 32768 }, "not in the valid range 0 to 32767"],
    [{ priority: 1.5 }, "not a valid integer"],
    [{ action: "accept" }, "not one of the allowed values"],
    [{ name: "n".repeat(64) }, "longer than 63"],
    [{ action: undefined }, "a value is required"],
    [{ colour: "red" }, 'no column "colour"'],
  ])("an ACL with %o is refused", (values, message) => {
    const db = northbound();
    const acl = { direction: "to-lport", action: "drop", ...values };
    const insert = () => db.insert("Logical_Switch", { acls: [db.insert("ACL", acl)] });
    expect(() => db.transact(insert)).toThrow(message);
    expect(db.count("ACL")).toBe(0);
  });

  test("a table holds no more than its maxRows", () => {
    expect(() => northbound().insert("NB_Global", {})).toThrow("at most 1");
  });

  test("an index of two columns is checked at commit, so rows may trade keys", () => {
    const db = createSouthbound(new Random(1));
    const datapath = db.insert("Datapath_Binding", { tunnel_key: 1 });
    const [a, b] = [1, 2].map((key) =>
      db.insert("Port_Binding", { datapath, tunnel_key: key, logical_port: `p${key}` }),
    );
    expect(() => db.update(a, { tunnel_key: 2 })).toThrow("two Port_Binding rows");
    db.transact(() => {
      db.update(a, { tunnel_key: 2 });
      db.update(b, { tunnel_key: 1 });
    });
    expect([a.tunnel_key, b.tunnel_key]).toEqual([2, 1]);
  });

  test("a set cannot lose the last member that it needs", () => {
    const db = northbound();
    const port = db.transact(() => {
      const row = db.insert("Logical_Router_Port", { networks: ["10.0.0.1/24"] });
      db.insert("Logical_Router", { ports: [row] });
      return row;
    });
    expect(() => db.remove(port, "networks", "10.0.0.1/24")).toThrow("at least 1");
    expect(port.networks).toEqual(["10.0.0.1/24"]);
  });

  test("an immutable column is set only by the transaction that makes the row", () => {
    const db = createVswitch(new Random(1));
    const bridge = db.transact(() => {
      const row = db.insert("Bridge", {});
      db.update(row, { name: "br0" });
      db.add(db.first("Open_vSwitch")!, "bridges", row);
      return row;
    });
    expect(() => db.update(bridge, { name: "br1" })).toThrow("cannot change");
  });

  test("a weak reference in a map goes with its target", () => {
    const db = createSouthbound(new Random(1));
    const permission = db.insert("RBAC_Permission", {});
    const role = db.insert("RBAC_Role", { permissions: new Map([["Chassis", permission]]) });
    db.delete(permission);
    expect(role.permissions.size).toBe(0);
  });
});

test("UUIDs depend on the seed, and not on failed transactions or on other tables", () => {
  const [plain, busy] = [northbound(), northbound()];
  busy.insert("Logical_Router", {});
  expect(() => busy.transact(() => [busy.insert("Logical_Switch", {}), busy.insert("NB_Global", {})])).toThrow();
  const [first, second, other] = [plain, busy, northbound(2)].map((db) => db.insert("Logical_Switch", {})._uuid);
  expect(isUuid(first)).toBe(true);
  expect(second).toBe(first);
  expect(other).not.toBe(first);
  expect(plain.find("Logical_Switch", "_uuid", first)).toBe(plain.first("Logical_Switch"));
});

test("a large set grows in place, and still rolls back, indexes and reports its former members", () => {
  const db = northbound();
  const members = Array.from({ length: SORTED_SET_LIMIT + 1 }, (_, index) => `m${index}`);
  const row = db.insert("Address_Set", { addresses: members });
  const array = row.addresses;
  const formers: unknown[] = [];
  db.subscribe(([change]) => change.table === "Address_Set" && formers.push(change.old.addresses));
  expect(db.find("Address_Set", "addresses", "lost")).toBeUndefined();
  expect(() => db.transact(() => [db.add(row, "addresses", "lost"), db.insert("NB_Global", {})])).toThrow();
  expect(db.find("Address_Set", "addresses", "lost")).toBeUndefined();
  for (const member of ["lost", "lost", "m3"]) db.add(row, "addresses", member);
  expect(row.addresses).toBe(array);
  expect(row.addresses).toEqual([...members, "lost"]);
  expect(db.find("Address_Set", "addresses", "lost")).toBe(row);
  expect(formers).toEqual([members]);
});

test("a row keeps its own copy of a writer's set or map", () => {
  const [addresses, external_ids] = [["b", "a"], new Map([["k", "v"]])];
  const row = northbound().insert("Address_Set", { addresses, external_ids });
  addresses.pop();
  external_ids.clear();
  expect([row.addresses, row.external_ids.get("k")]).toEqual([["a", "b"], "v"]);
});

test("subscribers hear of commits in order, even when one of them writes", () => {
  const db = northbound();
  const heard: string[] = [];
  db.subscribe(([{ table }]) => table === "Logical_Switch" && db.insert("Logical_Router", {}));
  const cancel = db.subscribe(([{ table }]) => heard.push(table));
  db.insert("Logical_Switch", {});
  cancel();
  db.insert("DNS", {});
  expect(heard).toEqual(["Logical_Switch", "Logical_Router"]);
});

test("a deferred table is filled when it is read, and not before", () => {
  const db = northbound();
  const fill = vi.fn(() => db.first("DNS") ?? db.insert("DNS", {}));
  db.defer("DNS", fill);
  db.rows("Logical_Switch");
  expect(fill).not.toHaveBeenCalled();
  expect(db.rows("DNS")).toHaveLength(1);
  expect(fill).toHaveBeenCalledOnce();
});
