import { expect, test } from "vitest";
import { ZERO_UUID } from "../../topology/ovsdb/uuid.ts";
import { CLOUD, NB, NO_NORTHD, PLAIN, serve, until } from "./rig.ts";

const table = "Logical_Switch";
const insert = (name: string, more = {}) => ({ op: "insert", table, row: { name }, ...more });
const named = (name: string) => [["name", "==", name]];
const NAMES = { [table]: [{ columns: ["name"] }] };

test("a row may be referred to before it is inserted, and is not seen until then", async () => {
  const client = await (await serve(NO_NORTHD)).connect();
  const ports = { op: "select", table: "Logical_Switch_Port", where: [], columns: ["name"] };
  const [, early, { uuid }, late] = await client.call(
    "transact",
    NB,
    { op: "insert", table, row: { ports: ["named-uuid", "p"] } },
    ports,
    { op: "insert", table: "Logical_Switch_Port", row: { name: "p" }, "uuid-name": "p" },
    ports,
  );
  expect([early.rows, late.rows]).toEqual([[], [{ name: "p" }]]);
  expect(await client.select(NB, table, "ports")).toEqual([{ ports: uuid }]);
});

test("a transaction that fails changes nothing, and says which operation failed", async () => {
  const client = await (await serve(NO_NORTHD)).connect();
  const dangling = { op: "insert", table, row: { ports: ["uuid", ZERO_UUID] } };
  expect(await client.call("transact", NB, insert("a"), { op: "abort" }, insert("b"))).toMatchObject([
    {},
    { error: "aborted" },
    null,
  ]);
  expect((await client.call("transact", NB, insert("a"), dangling))[2]).toEqual({
    error: "referential integrity violation",
    details: expect.stringContaining(`refers to Logical_Switch_Port ${ZERO_UUID}, which does not exist`),
  });
  expect(await client.select(NB, table, "name")).toEqual([]);
});

test.each([
  [{ name: "a\0b" }, "syntax error"],
  [{ name: "\ud800" }, "syntax error"],
  [{ nb_cfg: 2 ** 63 }, "range error"],
])("%j is refused, because C clients could not read it back", async (row, error) => {
  const client = await (await serve(NO_NORTHD)).connect();
  expect(await client.call("transact", NB, { op: "update", table: "NB_Global", where: [], row })).toMatchObject([
    { error },
  ]);
});

test("_version changes with its row, and with no other", async () => {
  const client = await (await serve(NO_NORTHD)).connect();
  await client.call("transact", NB, insert("a"), insert("b"));
  const before = await client.select(NB, table, "_version");
  await client.call("transact", NB, { op: "update", table, where: named("a"), row: { name: "c" } });
  const after = await client.select(NB, table, "_version");
  expect(after.map((row, index) => row._version[1] === before[index]._version[1])).toEqual([false, true]);
});

test("a wait ends when another client meets it, when it is cancelled, or when its time is up", async () => {
  const { connect } = await serve(NO_NORTHD);
  const [waiter, other] = [await connect(), await connect()];
  const wait = (name: string, more = {}) => ({
    op: "wait",
    table,
    where: named(name),
    columns: ["name"],
    until: "==",
    rows: [{ name }],
    ...more,
  });
  const met = waiter.request("transact", [NB, insert("then"), wait("first")]);
  const cancelled = waiter.request("transact", [NB, wait("never")], "doomed");
  expect(await waiter.call("transact", NB, wait("never", { timeout: 20 }))).toMatchObject([{ error: "timed out" }]);
  expect(await other.select(NB, table, "name")).toEqual([]);
  await other.call("transact", NB, insert("first"));
  expect((await met).result).toHaveLength(2);
  expect(await other.select(NB, table, "name")).toEqual([{ name: "first" }, { name: "then" }]);
  waiter.socket.write(JSON.stringify({ id: null, method: "cancel", params: ["doomed"] }));
  expect((await cancelled).error).toBe("canceled");
});

test("a lock passes to the next in line, is stolen, and comes back", async () => {
  const { connect } = await serve(NO_NORTHD);
  const [first, second, thief] = [await connect(), await connect(), await connect()];
  const assert = async (client) => (await client.call("transact", NB, { op: "assert", lock: "l" }))[0].error;
  expect([await first.call("lock", "l"), await second.call("lock", "l")]).toEqual([
    { locked: true },
    { locked: false },
  ]);
  expect([await assert(first), await assert(second)]).toEqual([undefined, "not owner"]);
  first.socket.destroy();
  await until(() => second.heard.length === 1);
  await thief.call("steal", "l");
  expect(await assert(second)).toBe("not owner");
  await thief.call("unlock", "l");
  expect(await assert(second)).toBeUndefined();
  expect(second.heard.map(({ method }) => method)).toEqual(["locked", "stolen", "locked"]);
});

test("monitor_cond_since sends only what a client has missed", async () => {
  const { connect } = await serve(NO_NORTHD);
  const client = await connect();
  const reused = "00000000-0000-4000-8000-000000000001";
  const [kept, renamed, gone] = (
    await client.call("transact", NB, insert("kept"), insert("old"), insert("gone"), insert("x", { uuid: reused }))
  ).map(({ uuid }) => uuid[1]);
  const [found, since, all] = await client.call("monitor_cond_since", NB, 1, NAMES, ZERO_UUID);
  expect([found, all[table][kept]]).toEqual([false, { initial: { name: "kept" } }]);
  await client.call("monitor_cancel", 1);
  for (const operation of [
    { op: "update", table, where: named("old"), row: { name: "middle" } },
    { op: "update", table, where: named("middle"), row: { name: "new" } },
    insert("brief"),
    ...["brief", "gone", "x"].map((name) => ({ op: "delete", table, where: named(name) })),
    insert("y", { uuid: reused }),
  ]) {
    await client.call("transact", NB, operation);
  }
  expect(client.heard).toEqual([]);
  const changes = {
    [renamed]: { modify: { name: "new" } },
    [gone]: { delete: null },
    [reused]: { modify: { name: "y" } },
  };
  const [isFound, latest, missed] = await client.call("monitor_cond_since", NB, 1, NAMES, since);
  expect([isFound, missed]).toEqual([true, { [table]: changes }]);
  expect(await client.call("monitor_cond_since", NB, 2, NAMES, latest)).toEqual([true, latest, {}]);
  await client.call("transact", NB, insert("last"));
  expect(client.heard.map(({ method, params }) => [method, params[0]])).toEqual([
    ["update3", 1],
    ["update3", 2],
  ]);
});

test("a change is answered once the daemons have acted on it and monitors have been told", async () => {
  const { connect } = await serve(CLOUD);
  const [north, south] = [await connect(), await connect("ovnsb_db.sock")];
  await north.call("monitor_cond", NB, 0, { NB_Global: [{ columns: ["hv_cfg"] }] });
  await south.call("monitor", "OVN_Southbound", 0, { Logical_Flow: [{ columns: ["match"] }] });
  await north.call(
    "transact",
    NB,
    {
      op: "insert",
      table: "ACL",
      "uuid-name": "acl",
      row: { direction: "to-lport", match: "udp.dst == 4321", action: "drop" },
    },
    { op: "mutate", table, where: [], mutations: [["acls", "insert", ["named-uuid", "acl"]]] },
    { op: "mutate", table: "NB_Global", where: [], mutations: [["nb_cfg", "+=", 1]] },
  );
  expect(JSON.stringify(north.heard)).toContain('{"modify":{"hv_cfg":1}}');
  await south.call("echo");
  expect(JSON.stringify(south.heard)).toContain("udp.dst == 4321");
});

test("logical flows are there even if the transaction that first read them failed", async () => {
  const client = await (await serve(CLOUD)).connect("ovnsb_db.sock");
  const read = { op: "select", table: "Logical_Flow", where: [], columns: ["_uuid"] };
  const [{ rows }] = await client.call("transact", "OVN_Southbound", read, { op: "abort" });
  expect(rows.length).toBeGreaterThan(50);
  expect(await client.call("transact", "OVN_Southbound", read)).toEqual([{ rows }]);
});

test("_Server describes each socket's database", async () => {
  const client = await (await serve(CLOUD)).connect("hv2/db.sock");
  const [row] = await client.select("_Server", "Database", "name", "model", "connected", "leader", "schema");
  expect(row).toMatchObject({ name: "Open_vSwitch", model: "standalone", connected: true, leader: true });
  expect(JSON.parse(row.schema)).toEqual(await client.call("get_schema", "Open_vSwitch"));
});

test("a chassis sleeps until a client comes to it", async () => {
  const { connect, server } = await serve(CLOUD);
  const awake = () =>
    [...server["host"].live.network.chassis.values()].map(({ awakeSwitch }) => awakeSwitch !== undefined);
  expect(awake()).toEqual([false, false]);
  expect(await (await connect("hv2/db.sock")).select("Open_vSwitch", "Interface", "name", "ofport")).toContainEqual({
    name: "b",
    ofport: 1,
  });
  expect(awake()).toEqual([false, true]);
});

test.each([
  [NO_NORTHD, 0, ["runs no northd"]],
  [PLAIN, 1, ["runs no controllers"]],
  ["chassis: {hv1: {vsctl: set Open_vSwitch . external_ids:ovn-cms-options=x}}", 1, []],
  ["chassis: {hv1: {}}\nvifs: {later: hv1}", 1, []],
])("scenario %# runs the daemons that suit it, and says if one is missing", async (text, hv_cfg, complaints) => {
  const { connect, warnings } = await serve(text);
  const client = await connect();
  await client.call("transact", NB, { op: "update", table: "NB_Global", where: [], row: { nb_cfg: 1 } });
  expect(await client.select(NB, "NB_Global", "hv_cfg")).toEqual([{ hv_cfg }]);
  expect(warnings).toEqual(complaints.map((words) => expect.stringContaining(words)));
});
