/** Controller, Manager, Connection and SSL rows. Every peer here is one that the test starts on loopback. */
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { join, resolve } from "node:path";
import * as tls from "node:tls";
import { describe, expect, onTestFinished, test } from "vitest";
import { socketName } from "../../sim/serve/net/socket-path.ts";
import { parseTarget } from "../../sim/serve/remotes/target.ts";
import { hasTools } from "../support/tools.ts";
import { FakeController, Type } from "./controller.ts";
import { CLOUD, execute, FRAME, NB, PLAIN, type Rig, RpcClient, serve, temporaryFolder, until } from "./rig.ts";

const host = "127.0.0.1";

async function listen(server: Server): Promise<number> {
  onTestFinished(() => void server.close());
  await once(server.listen(0, host), "listening");
  return (server.address() as AddressInfo).port;
}

async function controllerAt(version: number) {
  const peers: FakeController[] = [];
  const server = createServer((socket) => peers.push(new FakeController(socket, version)));
  return { peers, server, target: `tcp:${host}:${await listen(server)}` };
}

function vsctl({ steps }: Rig, line: string) {
  return steps({ vsctl: { hv1: line } });
}

/** Waits until a table's first row, with its status among its columns, is as wanted. */
async function rowWhere({ connect }: Rig, table: string, holds: (row: any) => unknown, socket = "hv1/db.sock") {
  const client = await connect(socket);
  const [database] = await client.call("list_dbs");
  return until(async () => {
    const [{ rows }] = await client.call("transact", database, { op: "select", table, where: [] });
    return rows.map((row) => ({ ...row, ...Object.fromEntries(row.status[1]) })).find(holds);
  });
}

describe("a target", () => {
  const root = resolve("lab");
  const parse = (text: string, isUnlimited = false) =>
    parseTarget(text, 6640, join(root, "hv1"), { root, isUnlimited });

  test.each([
    ["tcp:127.0.0.1", { host, port: 6640 }],
    ["ssl:[::1]:7", { host: "::1", port: 7 }],
    ["ptcp:", { host, port: 6640 }],
    ["ptcp:0:0.0.0.0", { host, port: 0 }],
    ["pssl:7:[::]", { host: "::1", port: 7 }],
    ["punix:more.sock", { path: join(root, "hv1", "more.sock") }],
  ])("%s stays on this machine", (text, address) => {
    expect(parse(text).address).toEqual(address);
  });

  test.each([
    "tcp:192.0.2.1",
    "ssl:[2001:db8::1]",
    "tcp:0.0.0.0",
    "tcp:[::ffff:192.0.2.1]",
    "ptcp:7:192.0.2.1",
    "unix:../../x",
    "punix:../../lab2/x",
  ])("%s needs --allow-remote", (text) => {
    expect(() => parse(text)).toThrow(expect.objectContaining({ hint: expect.stringContaining("--allow-remote") }));
    expect(parse(text, true).isNarrowed).toBe(false);
  });

  test.each(["", "tcp:", "tcp:localhost", "tcp:127.1", "tcp:127.0.0.1:65536", "tcp:127.0.0.1:0", "udp:127.0.0.1"])(
    "%j is none",
    (text) => {
      expect(() => parse(text, true)).toThrow("it is not a target");
    },
  );
});

test("a row that reaches too far has no effect, and says so", async () => {
  const outside = join(temporaryFolder(), "outside.sock");
  const rig = await serve(`${PLAIN}      set-manager punix:${JSON.stringify(outside)}\n`);
  expect((await rowWhere(rig, "Manager", (row) => row.last_error)).last_error).toContain("outside the server's folder");
  expect(rig.warnings).toEqual([expect.stringContaining("has no effect")]);
  expect(existsSync(outside)).toBe(false);
});

test("a manager listens on loopback, and counts its clients", async () => {
  const rig = await serve(`${PLAIN}      set-manager ptcp:0:${host}\n`);
  const port = Number((await rowWhere(rig, "Manager", (row) => row.bound_port)).bound_port);
  const first = await RpcClient.to({ host, port });
  await first.call("lock", "mine");
  expect(await rowWhere(rig, "Manager", (row) => row.locks_held)).toMatchObject({
    is_connected: true,
    locks_held: "mine",
  });
  await RpcClient.to({ host, port });
  await rowWhere(rig, "Manager", (row) => row.n_connections === "2");
  expect((await first.request("run", [{ steps: [] }])).error).toBe("unknown method");
  await vsctl(rig, "del-manager");
  await first.closed;
});

test("a southbound connection can be read-only", async () => {
  const rig = await serve(`${CLOUD}sbctl: set-connection read-only ptcp:0:${host}`);
  const port = Number((await rowWhere(rig, "Connection", (row) => row.bound_port, "ovnsb_db.sock")).bound_port);
  const client = await RpcClient.to({ host, port });
  expect(await client.select("OVN_Southbound", "Chassis", "name")).toHaveLength(2);
  expect(await client.call("transact", "OVN_Southbound", { op: "delete", table: "Chassis", where: [] })).toMatchObject([
    { error: "not allowed" },
  ]);
});

test("a manager that does not answer a probe is dropped, and called again", async () => {
  const peers: RpcClient[] = [];
  const port = await listen(createServer((socket) => peers.push(new RpcClient(socket))));
  const rig = await serve(PLAIN);
  await vsctl(rig, `--inactivity-probe=1000 set-manager tcp:${host}:${port}`);
  const first = await until(() => peers[0]);
  await first.closed;
  expect(first.heard).toEqual([{ id: "echo", method: "echo", params: [] }]);
  await until(() => peers[1]);
  expect((await rowWhere(rig, "Manager", (row) => row.sec_since_disconnect)).last_error).toContain("inactivity probe");
});

test("an OpenFlow 1.0 controller gets the misses, and can send them on", async () => {
  const { peers, target } = await controllerAt(1);
  const rig = await serve(`${PLAIN}      del-fail-mode br0\n      set-controller br0 ${target}\n`);
  expect(await rowWhere(rig, "Controller", (row) => row.is_connected)).toMatchObject({
    role: "other",
    state: "ACTIVE",
  });
  const send = async () => (await rig.steps({ send: { from: "p1", hex: FRAME } })).frames;
  expect(await send()).toEqual({});
  const packetIn = await until(() => peers[0].all(Type.packetIn)[0]);
  expect(packetIn.toString("hex", 8)).toBe(`ffffffff003c00010000${FRAME}`);
  const fromPort1 = `003ffffe 0001 ${"00".repeat(34)}`;
  peers[0].send(Type.flowMod, `${fromPort1} ${"00".repeat(14)} 8000 ffffffff ffff 0000 0000 0008 0002 0000`);
  await peers[0].sync();
  expect(await send()).toEqual({ p2: [FRAME] });
  await vsctl(rig, "del-controller br0");
  await peers[0].closed;
  expect((await rig.steps({ ofctl: { hv1: "--no-stats dump-flows br0" } })).output).toBe(
    " priority=0 actions=NORMAL\n",
  );
  expect(rig.warnings).toEqual([]);
});

test("a standalone bridge switches by itself while its controller is away", async () => {
  const path = "controller.sock";
  const rig = await serve(
    `${PLAIN}      del-fail-mode br0\n      --inactivity-probe=1000 set-controller br0 unix:${path} -- set Controller br0 max_backoff=1000\n`,
  );
  const send = async () => (await rig.steps({ send: { from: "p1", hex: FRAME } })).frames;
  await rowWhere(rig, "Controller", (row) => row.state === "BACKOFF" && row.last_error === "No such file or directory");
  await until(() => rig.warnings.length > 0);
  expect(await send()).toEqual({ p2: [FRAME] });
  const server = createServer((socket) => new FakeController(socket, 4)).listen(
    socketName(join(rig.folder, "hv1", path)).name,
  );
  onTestFinished(() => void server.close());
  await rowWhere(rig, "Controller", (row) => row.is_connected);
  expect(await send()).toEqual({});
});

test("packet-ins over the rate limit wait or are dropped, and all are counted", async () => {
  const { peers, target } = await controllerAt(4);
  const limits = "controller_rate_limit=100 controller_burst_limit=25";
  const rig = await serve(
    `${PLAIN}      set-controller br0 ${target} -- set Controller br0 ${limits}\n    ofctl: add-flow br0 actions=controller`,
  );
  await rowWhere(rig, "Controller", (row) => row.is_connected);
  await rig.steps({ ofctl: { hv1: `packet-out br0 1 table${` ${FRAME}`.repeat(500)}` } });
  const row = await rowWhere(rig, "Controller", (each) => each["packet-in-action-backlog"] === "0");
  const [bypassed, queued, dropped] = ["bypassed", "queued", "dropped"].map((key) =>
    Number(row[`packet-in-action-${key}`]),
  );
  expect([bypassed + queued, queued - dropped]).toEqual([500, 25]);
  await peers[0].sync();
  expect(peers[0].all(Type.packetIn)).toHaveLength(bypassed + 25);
});

test("a new master makes the old one a slave, which can change nothing and gets no packets", async () => {
  const [one, two] = [await controllerAt(4), await controllerAt(4)];
  const rig = await serve(
    `${PLAIN}      set-controller br0 ${one.target} ${two.target}\n    ofctl: add-flow br0 actions=controller`,
  );
  const peers = [await until(() => one.peers[0]), await until(() => two.peers[0])];
  for (const [index, generation] of [
    [0, 1],
    [1, 2],
    [0, 1],
  ]) {
    peers[index].send(Type.role, `00000002 00000000 000000000000000${generation}`);
    await peers[index].sync();
  }
  peers[0].send(Type.packetOut, `ffffffff 00000001 0000 000000000000 ${FRAME}`);
  await rig.steps({ send: { from: "p1", hex: FRAME } });
  for (const peer of peers) await peer.sync();
  const [staleRole, isSlave] = ["000b0000", "0001000a"];
  expect(peers[0].all(Type.error).map((error) => error.toString("hex", 8, 12))).toEqual([staleRole, isSlave]);
  expect(peers.map((peer) => peer.all(Type.packetIn).length)).toEqual([0, 1]);
  expect((await rowWhere(rig, "Controller", (row) => row.role === "master")).target).toBe(two.target);
});

test("enable_async_messages=false keeps packet-ins from a controller", async () => {
  const { peers, target } = await controllerAt(4);
  const rig = await serve(
    `${PLAIN}      set-controller br0 ${target} -- set Controller br0 enable_async_messages=false\n    ofctl: add-flow br0 actions=controller`,
  );
  await rowWhere(rig, "Controller", (row) => row.is_connected);
  await rig.steps({ send: { from: "p1", hex: FRAME } });
  await peers[0].sync();
  expect(peers[0].all(Type.packetIn)).toEqual([]);
});

describe.skipIf(!hasTools("openssl"))("TLS", () => {
  /** Each certificate is its own authority. */
  async function identity(folder: string, name: string) {
    const [keyFile, certFile] = [join(folder, `${name}.key`), join(folder, `${name}.pem`)];
    const words = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name}`.split(" ");
    await execute("openssl", [...words, "-keyout", keyFile, "-out", certFile]);
    return { key: readFileSync(keyFile), cert: readFileSync(certFile), checkServerIdentity: () => undefined };
  }

  test("a listener takes only clients that its authority vouches for", async () => {
    const folder = temporaryFolder();
    const [lab, friend, stranger] = await Promise.all(
      ["lab", "friend", "stranger"].map((name) => identity(folder, name)),
    );
    const rig = await serve(`${CLOUD}nbctl: set-ssl lab.key lab.pem friend.pem -- set-connection pssl:0:${host}`, {
      folder,
    });
    const port = Number((await rowWhere(rig, "Connection", (row) => row.bound_port, "ovnnb_db.sock")).bound_port);
    const ask = (who: object) =>
      new RpcClient(tls.connect({ host, port, ca: lab.cert, ...who })).request("list_dbs", []);
    expect((await ask(friend)).result).toContain(NB);
    expect(await ask(stranger)).toEqual({ error: "cut off" });
    expect(await ask({ checkServerIdentity: () => undefined })).toEqual({ error: "cut off" });
    expect(rig.warnings.filter((warning) => !warning.includes("cut off"))).toEqual([]);
    if (!hasTools("ovn-nbctl")) return;
    const files = ["-p", join(folder, "friend.key"), "-c", join(folder, "friend.pem"), "-C", join(folder, "lab.pem")];
    expect(await rig.tool(`ovn-nbctl --db=ssl:${host}:${port}`, ...files, "ls-list")).toContain("(s)");
  });

  test("a bridge refuses an unknown controller, unless it is told to learn its authority", async () => {
    const folder = temporaryFolder();
    const [lab, controller] = await Promise.all(["lab", "controller"].map((name) => identity(folder, name)));
    const accept = (socket: Socket) => new FakeController(socket, 4);
    const port = await listen(tls.createServer({ ...controller, ca: lab.cert, requestCert: true }, accept));
    const rig = await serve(
      `${PLAIN}      set-ssl lab.key lab.pem lab.pem -- set-controller br0 ssl:${host}:${port}\n`,
      { folder },
    );
    expect(await rowWhere(rig, "Controller", (row) => row.last_error)).toMatchObject({
      is_connected: false,
      last_error: expect.stringContaining("certificate"),
    });
    await vsctl(rig, "-- --bootstrap set-ssl lab.key lab.pem learned.pem");
    await rowWhere(rig, "Controller", (row) => row.is_connected);
    expect(readFileSync(join(folder, "learned.pem"), "utf8")).toBe(controller.cert.toString().replaceAll("\r", ""));
  });
});
