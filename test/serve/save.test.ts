import { mkdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMPACTION_SLACK } from "../../sim/serve/save/database-log.ts";
import { readDatabase } from "../../topology/ovsdb/files/read.ts";
import { formatRecord } from "../../topology/ovsdb/files/write.ts";
import { hasOvn } from "../support/tools.ts";
import { CLOUD, FRAME, NB, PLAIN, type Rig, serve, temporaryFolder } from "./rig.ts";

const table = "Logical_Switch";
const insert = (name: string) => ({ op: "insert", table, row: { name } });

function restart(text: string, { server, folder }: Rig): Promise<Rig> {
  server.close();
  return serve(text, { folder, saves: true });
}

async function contents({ connect }: Rig, socket: string) {
  const client = await connect(socket);
  const [name] = await client.call("list_dbs");
  const tables = Object.keys((await client.call("get_schema", name)).tables);
  const results = await client.call(
    "transact",
    name,
    ...tables.map((each) => ({ op: "select", table: each, where: [] })),
  );
  const rows = results.flatMap((result) => result.rows).map((row) => ({ ...row, _version: undefined }));
  return Object.fromEntries(rows.map((row) => [row._uuid[1], row]));
}

test("a restarted lab has the same rows, and its VIFs where they had moved", async () => {
  const first = await serve(CLOUD, { saves: true });
  await first.steps(
    { nbctl: "lsp-add s c -- lsp-set-addresses c '0a:00:00:00:00:03 10.0.0.3'\nls-add gone\nls-add t\nls-del gone" },
    {
      nbctl:
        "acl-add s to-lport 1 tcp drop\nset Logical_Switch s external_ids:k=1\nset Logical_Switch s external_ids:k=2",
    },
    { sbctl: "chassis-add far geneve 192.0.2.9" },
    { plug: { c: "hv2", b: "hv1" } },
    { unplug: "a" },
  );
  const before = [await contents(first, "ovnnb_db.sock"), await contents(first, "ovnsb_db.sock")];
  const second = await restart(CLOUD, first);
  expect([await contents(second, "ovnnb_db.sock"), await contents(second, "ovnsb_db.sock")]).toEqual(before);
  expect(await second.steps({ ping: { from: "b", to: "c" } })).toMatchObject({
    verdict: "reachable",
    via: ["hv1", "hv2"],
  });
  expect((await second.steps({ tcp: { from: "b", to: "c", port: 1 } })).verdict).toBe("dropped");
  expect((await second.steps({ ping: { from: "b", to: "10.0.0.1" } })).verdict).toBe("dropped");
  await second.steps({ nbctl: "ls-add u\nls-add v\nls-add w" });
  const third = await restart(CLOUD, second);
  expect((await (await third.connect()).select(NB, table, "name")).map(({ name }) => String(name)).sort()).toEqual([
    "s",
    "t",
    "u",
    "v",
    "w",
  ]);
  expect([...second.warnings, ...third.warnings]).toEqual([]);
});

test("a bridge keeps the scenario's flows, and the ports that clients gave it", async () => {
  const text = `${PLAIN}    ofctl: add-flow br0 actions=flood`;
  const first = await serve(text, { saves: true });
  await first.steps({ vsctl: { hv1: "del-port p2\nadd-port br0 p3" } });
  const second = await restart(text, first);
  expect((await second.steps({ send: { from: "p1", hex: FRAME } })).frames).toEqual({ p3: [FRAME] });
});

test("a file that ends anywhere within its last record keeps all the others", async () => {
  let rig = await serve(PLAIN, { saves: true });
  const file = join(rig.folder, "ovnnb_db.db");
  for (const lost of [1, 2, 30, 90, 130]) {
    const client = await rig.connect();
    await client.call("transact", NB, insert(`kept ${lost}`));
    const whole = statSync(file).size;
    await client.call("transact", NB, insert("torn"));
    rig.server.close();
    truncateSync(file, Math.max(whole + 1, statSync(file).size - lost - 1));
    rig = await restart(PLAIN, rig);
  }
  const names = await (await rig.connect()).select(NB, table, "name");
  expect(names).toEqual([1, 2, 30, 90, 130].map((lost) => ({ name: `kept ${lost}` })));
});

test("a file is compacted as it grows", async () => {
  const { connect, folder } = await serve(PLAIN, { saves: true });
  const client = await connect();
  const name = (round: number) => String(round).padEnd(COMPACTION_SLACK / 4);
  for (let round = 0; round < 20; round++) {
    await client.call("transact", NB, { op: "update", table: "NB_Global", where: [], row: { name: name(round) } });
  }
  const file = join(folder, "ovnnb_db.db");
  expect(statSync(file).size).toBeLessThan(2 * COMPACTION_SLACK);
  expect([...readDatabase(file).tables.get("NB_Global")!.values()][0].values.get("name")).toBe(name(19));
});

test("a change that cannot be written is not acknowledged, and ends the server", async () => {
  const { connect, folder, server } = await serve(PLAIN, { saves: true });
  rmSync(join(folder, "ovnnb_db.db"));
  mkdirSync(join(folder, "ovnnb_db.db"));
  expect(await (await connect()).request("transact", [NB, insert("a")])).toEqual({ error: "cut off" });
  expect(await server.closed).toMatchObject({ name: "InputError", message: expect.stringContaining("ovnnb_db.db") });
});

test("a database of another version is left alone", async () => {
  const file = join(temporaryFolder(), "ovnnb_db.db");
  const text = formatRecord({ name: NB, version: "7.3.0", tables: {} });
  writeFileSync(file, text);
  await expect(serve(CLOUD, { folder: join(file, ".."), saves: true })).rejects.toThrow("which --save did not write");
  expect(readFileSync(file, "utf8")).toBe(text);
});

test.skipIf(!hasOvn)("ovsdb-tool reads what was saved", async () => {
  const { steps, tool, folder } = await serve(CLOUD, { saves: true });
  await steps(
    { nbctl: "lsp-del a" },
    { nbctl: "lsp-add s c -- set Logical_Switch_Port b tag_request=5 external_ids:k=v" },
  );
  const query = JSON.stringify([
    NB,
    { op: "select", table: "Logical_Switch_Port", where: [], columns: ["name", "external_ids"] },
  ]);
  const [{ rows }] = JSON.parse(await tool("ovsdb-tool query", join(folder, "ovnnb_db.db"), query));
  expect(rows.sort((a, b) => a.name.localeCompare(b.name))).toEqual([
    { name: "b", external_ids: ["map", [["k", "v"]]] },
    { name: "c", external_ids: ["map", []] },
  ]);
  for (const file of ["ovnsb_db.db", "hv1/conf.db"]) await tool("ovsdb-tool compact", join(folder, file));
});
