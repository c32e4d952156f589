/** The same random requests go to ovsdb-server and to ovnlab, and both must answer alike. */
import { spawn } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { hasTools } from "../support/tools.ts";
import { execute, NB, NO_NORTHD, RpcClient, serve, temporaryFolder, until } from "./rig.ts";

const SCHEMA = "/usr/share/ovn/ovn-nb.ovsschema";
const ROUNDS = Number(process.env.OVNLAB_ROUNDS ?? 600);

async function realServer(): Promise<RpcClient> {
  const folder = temporaryFolder();
  const [file, path] = [join(folder, "nb.db"), join(folder, "nb.sock")];
  await execute("ovsdb-tool", ["create", file, SCHEMA]);
  const words = [file, `--remote=punix:${path}`, `--unixctl=${join(folder, "ctl")}`, "-vsyslog:off"];
  const child = spawn("ovsdb-server", words, { stdio: "ignore", env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  onTestFinished(() => void child.kill("SIGKILL"));
  return until(() => RpcClient.to({ path }).catch(() => undefined));
}

/** Few names and few UUIDs, so that requests collide. */
function generator(random: Random) {
  const pick = <T>(...choices: T[]): T => choices[random.below(choices.length)];
  const some = <T>(make: () => T): T[] => Array.from({ length: random.below(3) }, make);
  const distinct = (make: () => unknown) => [
    ...new Map(some(make).map((each) => [JSON.stringify(each), each])).values(),
  ];
  const uuidIn = (table: number) => `0000000${table}-0000-4000-8000-00000000000${random.below(5)}`;
  const word = () => pick("a", "b", "c", "é\n");
  const set = (make: () => unknown) => () => ["set", distinct(make)];
  const refs = (table: number) => set(() => ["uuid", uuidIn(table)]);
  const map = () => ["map", distinct(word).map((key) => [key, word()])];
  const tables: [string, Record<string, () => unknown>][] = [
    ["Logical_Switch", { name: word, ports: refs(1), load_balancer: refs(3), other_config: map }],
    ["Logical_Switch_Port", { name: word, tag: () => pick<unknown>(1, 7, 4095, ["set", []]), addresses: set(word) }],
    ["Port_Group", { name: word, ports: refs(1), external_ids: map }],
    ["Load_Balancer", { name: word, protocol: () => pick("tcp", "udp"), vips: map }],
    ["Mirror", { name: word, index: () => pick(-7, 0, 2, 100), type: () => "gre", filter: () => "to-lport" }],
  ];
  const operation = (
    index = random.below(tables.length),
    op = pick("insert", "insert", "update", "mutate", "delete", "select", "wait"),
  ): any => {
    const [table, columns] = tables[index];
    const names = Object.keys(columns);
    const row = (keys: string[]) => Object.fromEntries(keys.map((key) => [key, columns[key]()]));
    const clause = (operators: string[], numeric: string[]) => {
      const column = pick(...names);
      const isNumber = column === "index" || column === "tag";
      return isNumber ? [column, pick(...numeric), pick(0, 1, 2, 7)] : [column, pick(...operators), columns[column]()];
    };
    const condition = () => clause(["==", "!=", "includes", "excludes"], ["<", "<=", ">", ">="]);
    const where = pick([["_uuid", "==", ["uuid", uuidIn(index)]]], some(condition));
    if (op === "insert") return { op, table, uuid: uuidIn(index), row: row(names) };
    if (op === "update") return { op, table, where, row: row([pick(...names)]) };
    if (op === "mutate") {
      const mutation = clause(["insert", "delete"], ["+=", "-=", "*=", "/=", "%="]);
      // ovsdb-server 3.1 dies of multiplying by 0.
      if (mutation[1] === "*=") mutation[2] ||= 3;
      return { op, table, where, mutations: [mutation] };
    }
    if (op === "select") return { op, table, where, columns: [pick("_uuid", "name"), names[1]] };
    if (op === "delete") return { op, table, where };
    return {
      op,
      table,
      where,
      columns: ["name"],
      until: pick("==", "!="),
      rows: distinct(() => row(["name"])),
      timeout: 0,
    };
  };
  const attachedPort = () => {
    const port = operation(1, "insert");
    const mutations = [["ports", "insert", ["uuid", port.uuid]]];
    const attach = { op: "mutate", table: "Logical_Switch", where: [], mutations };
    return pick([port, attach], [attach, port]);
  };
  const requests = (where: boolean) =>
    Object.fromEntries(
      tables.map(([table, columns]) => [
        table,
        [{ columns: Object.keys(columns), ...(where && { where: some(() => ["name", "==", word()]) }) }],
      ]),
    );
  return { transaction: () => (random.below(5) === 0 ? attachedPort() : [operation(), ...some(operation)]), requests };
}

function outcome(result: any) {
  return result?.error ?? result?.rows?.map((row) => JSON.stringify(row, Object.keys(row).sort())).sort() ?? result;
}

test.skipIf(!hasTools("ovsdb-server", "ovn-northd"))(
  "transactions and monitors agree with ovsdb-server's",
  async () => {
    const clients = [await realServer(), await (await serve(NO_NORTHD)).connect()];
    const { transaction, requests } = generator(new Random(6));
    const both = (method: string, ...params: unknown[]) =>
      Promise.all(clients.map((each) => each.call(method, ...params)));
    await both("monitor", NB, "old", requests(false));
    await both("monitor_cond", NB, "new", requests(true));
    const seen = new Set<string>();
    for (let round = 0; round < ROUNDS; round++) {
      const operations = transaction();
      const [real, ours] = await both("transact", NB, ...operations);
      const request = JSON.stringify(operations);
      expect(ours.map(outcome), request).toEqual(real.map(outcome));
      if (round % 20 === 0) {
        const change = Object.entries(requests(true)).map(([table, [{ where }]]) => [table, [{ where }]]);
        await both("monitor_cond_change", "new", "new", Object.fromEntries(change));
      }
      await both("echo");
      const [told, said] = clients.map(({ heard }) => heard.splice(0).sort((a, b) => a.method.localeCompare(b.method)));
      expect(said, request).toEqual(told);
      for (const kind of [...real.map((result) => result?.error), ...told.map(({ method }) => method)]) seen.add(kind);
    }
    const errors = ["constraint violation", "referential integrity violation", "duplicate uuid", "timed out"];
    expect([...seen]).toEqual(expect.arrayContaining([...errors, "update", "update2"]));
  },
);

test.skipIf(!hasTools("ovsdb-server", "ovn-northd"))("mistakes get the errors that ovsdb-server gives", async () => {
  const clients = [await realServer(), await (await serve(NO_NORTHD)).connect()];
  const table = "Logical_Switch";
  const transactions = [
    [{ op: "nonsense" }],
    [7],
    [{ op: "select", table: "Nothing", where: [] }],
    [{ op: "select", table }],
    [{ op: "select", table, where: [], columns: ["nothing"] }],
    [{ op: "select", table, where: [["nothing", "==", 1]] }],
    [{ op: "select", table, where: [["name", "~", "a"]] }],
    [{ op: "select", table, where: [["name", "<", "a"]] }],
    [{ op: "select", table, where: [], extra: 1 }],
    [{ op: "insert", table, row: { nothing: 1 } }],
    [{ op: "insert", table, row: { name: 1 } }],
    [{ op: "insert", table, row: { name: ["set", ["a", "b"]] } }],
    [
      {
        op: "insert",
        table,
        row: {
          other_config: [
            "map",
            [
              ["a", "b"],
              ["a", "c"],
            ],
          ],
        },
      },
    ],
    [{ op: "insert", table, row: { ports: ["named-uuid", "nobody"] } }],
    [
      { op: "insert", table, row: {}, "uuid-name": "x" },
      { op: "insert", table, row: {}, "uuid-name": "x" },
      { op: "abort" },
    ],
    [{ op: "insert", table: "ACL", row: { priority: 40000, direction: "to-lport", action: "drop" } }],
    [{ op: "insert", table: "ACL", row: {} }],
    [{ op: "insert", table: "Logical_Router_Port", row: {} }],
    [{ op: "update", table, where: [], row: { _uuid: ["uuid", "00000000-0000-0000-0000-000000000000"] } }],
    [{ op: "mutate", table, where: [], mutations: [["name", "^=", 1]] }],
    [{ op: "comment", comment: "x" }, { op: "commit", durable: true }, { op: "abort" }, { op: "comment", comment: "" }],
    [{ op: "assert", lock: "mine" }],
    [],
  ];
  const requests: [string, ...unknown[]][] = [
    ...transactions.map((operations): [string, ...unknown[]] => ["transact", NB, ...operations]),
    ["transact", "_Server", { op: "delete", table: "Database", where: [] }],
    ["transact", "Nothing"],
    ["get_schema", "Nothing"],
    ["nothing"],
    ["monitor", NB, 1, { Nothing: {} }],
    ["monitor", NB, 1, { [table]: {} }],
    ["monitor", NB, 1, { [table]: {} }],
    ["monitor_cancel", 2],
    ["unlock", "mine"],
    ["lock", "not a name"],
  ];
  const kinds = ({ result, error }) =>
    error?.error ?? error ?? (result.map?.((each) => each && (each.error ?? "ok")) || result);
  for (const [method, ...params] of requests) {
    const [real, ours] = await Promise.all(clients.map((each) => each.request(method, params)));
    expect.soft(kinds(ours), JSON.stringify([method, params])).toEqual(kinds(real));
  }
});
