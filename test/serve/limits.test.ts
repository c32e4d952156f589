/** A bad client is cut off, and a good one beside it notices nothing. */
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import {
  MAX_CELLS_PER_TRANSACTION,
  MAX_HOLDINGS,
  MAX_JSON_NESTING,
  MAX_MESSAGE_BYTES,
} from "../../sim/serve/limits.ts";
import { dial } from "../../sim/serve/net/address.ts";
import { FakeController, message, Type } from "./controller.ts";
import { NB, PLAIN, type Rig, serve, until } from "./rig.ts";

async function misbehave({ folder, connect, warnings }: Rig, socket: string, bytes: string | Buffer): Promise<string> {
  const bystander = await connect();
  const rogue = (await dial({ path: join(folder, socket) })).resume();
  const closed = new Promise((done) => rogue.once("close", done));
  rogue.write(bytes);
  await closed;
  expect(await bystander.call("echo", 1)).toEqual([1]);
  return warnings.join("\n");
}

test.each([
  ["is not a JSON object", "GET / HTTP/1.1\r\n"],
  ["invalid JSON", "{nonsense}"],
  ["invalid JSON", Buffer.from('{"a":"\xff"}', "latin1")],
  ['without a "method"', '{"id":1}'],
  ["nested JSON", `{"a":${"[".repeat(MAX_JSON_NESTING)}`],
])("a database client is cut off with the words %j", async (words, bytes) => {
  expect(await misbehave(await serve(PLAIN), "ovnnb_db.sock", bytes)).toContain(words);
});

test("so is one whose message is too large", async () => {
  const bytes = Buffer.alloc(MAX_MESSAGE_BYTES + 1, " ").fill("{", 0, 1);
  expect(await misbehave(await serve(PLAIN), "ovnlab.sock", bytes)).toContain("more than 64 MiB");
});

test.each([
  ["did not start with an OpenFlow hello", message(4, Type.echo)],
  ["message of 0 bytes", Buffer.alloc(8)],
  ["no OpenFlow version", message(2, Type.hello, "0001 0008 00000004")],
])("an OpenFlow client is cut off with the words %j", async (words, bytes) => {
  expect(await misbehave(await serve(PLAIN), "hv1/br0.mgmt", bytes)).toContain(words);
});

test.each([
  ["ovnnb_db.sock", '{"method":'],
  ["hv1/br0.mgmt", Buffer.concat([message(4, Type.hello), message(4, Type.echo).subarray(0, 5)])],
])("half a message on %s is given only so long, while a silent client stays", async (socket, bytes) => {
  expect(await misbehave(await serve(PLAIN, { stallMilliseconds: 100 }), socket, bytes)).toContain("unfinished");
});

test("a client that stops reading holds nobody up, and loses its lock", async () => {
  const { connect, warnings } = await serve(PLAIN, { stallMilliseconds: 500 });
  const [sleeper, writer] = [await connect(), await connect()];
  await sleeper.call("lock", "l");
  await writer.call("lock", "l");
  await sleeper.call("monitor", NB, 0, { NB_Global: {} });
  sleeper.socket.pause();
  await writer.call("transact", NB, {
    op: "update",
    table: "NB_Global",
    where: [],
    row: { name: "x".repeat(4 << 20) },
  });
  await until(() => writer.heard.some(({ method }) => method === "locked"));
  expect(warnings.join()).toContain("stopped reading");
});

test("a client that asks without reading is asked nothing more", async () => {
  const { connect, folder } = await serve(PLAIN);
  const [other, greedy] = [await connect(), await dial({ path: join(folder, "ovnnb_db.sock") })];
  onTestFinished(() => void greedy.destroy());
  const count = { op: "mutate", table: "NB_Global", where: [], mutations: [["nb_cfg", "+=", 1]] };
  const read = { op: "select", table: "NB_Global", where: [] };
  const counted = async () => (await other.select(NB, "NB_Global", "nb_cfg"))[0].nb_cfg;
  await other.call("transact", NB, { op: "update", table: "NB_Global", where: [], row: { name: "x".repeat(100_000) } });
  greedy.end(JSON.stringify({ id: 0, method: "transact", params: [NB, count, read] }).repeat(200));
  await until(counted);
  for (let turn = 0; turn < 250; turn++) await other.call("echo");
  expect(await counted()).toBeLessThan(100);
  await once(greedy.resume(), "close");
  expect(await counted()).toBe(200);
});

test("a client can hold only so much", async () => {
  const client = await (await serve(PLAIN)).connect();
  await Promise.all(Array.from({ length: MAX_HOLDINGS }, (_, index) => client.call("monitor", NB, index, {})));
  expect((await client.request("monitor", [NB, "more", {}])).error.error).toBe("resources exhausted");
});

test("a transaction can ask for only so much work", async () => {
  const client = await (await serve(PLAIN)).connect();
  const table = "Address_Set";
  const rows = Array.from({ length: 200 }, (_, index) => ({ op: "insert", table, row: { name: `s${index}` } }));
  const where = Array.from({ length: MAX_CELLS_PER_TRANSACTION / 200 }, () => false);
  const results = await client.call(
    "transact",
    NB,
    ...rows,
    { op: "delete", table, where },
    { op: "delete", table, where },
  );
  expect(results.slice(-2)).toMatchObject([{ count: 0 }, { error: "resources exhausted" }]);
});

test("an OpenFlow request that is wrong gets an error, and the connection goes on", async () => {
  const { folder } = await serve(PLAIN);
  const peer = new FakeController(await dial({ path: join(folder, "hv1/br0.mgmt") }), 4);
  peer.send(200);
  peer.send(Type.flowMod, "00");
  await peer.sync();
  expect(peer.all(Type.error).map((error) => error.toString("hex", 8, 12))).toEqual(["00010001", "00010006"]);
});

test("a bridge whose name is a path gets no socket", async () => {
  const { steps, warnings } = await serve(PLAIN);
  await steps({ vsctl: { hv1: "add-br ../escape" } });
  expect(warnings.join()).toContain("no file can have its name");
});
