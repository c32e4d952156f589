/** Damaged requests get a result or a clear error. Anything else that is thrown fails these tests. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { parseFlow } from "../../datapath/openflow/parse-flow.ts";
import { parseGroup } from "../../datapath/openflow/parse-group.ts";
import { ControlSession } from "../../sim/serve/control.ts";
import { JsonStream } from "../../sim/serve/json-stream.ts";
import { ProtocolError, type Session } from "../../sim/serve/net/link.ts";
import { Agent } from "../../sim/serve/openflow/agent.ts";
import { OpenFlowSession } from "../../sim/serve/openflow/session.ts";
import { flowActionsBytes } from "../../sim/serve/openflow/wire/actions.ts";
import { join, padded, u16, u32, zeros } from "../../sim/serve/openflow/wire/bytes.ts";
import { groupBytes } from "../../sim/serve/openflow/wire/group.ts";
import { entriesBytes, oxmMatchBytes } from "../../sim/serve/openflow/wire/match.ts";
import { OvsdbService } from "../../sim/serve/ovsdb/service.ts";
import { OvsdbSession } from "../../sim/serve/ovsdb/session.ts";
import { projectPath } from "../support/lab.ts";
import { message, Type } from "./controller.ts";
import { CLOUD, FRAME, NB, PLAIN, serve } from "./rig.ts";

const ROUNDS = Number(process.env.OVNLAB_ROUNDS ?? 1500);

function deliver(session: Session, bytes: Buffer): void {
  session.feed(bytes);
  while (session.step());
}

test("a stream gives the same objects wherever it is cut", () => {
  const objects = fc.array(fc.dictionary(fc.string(), fc.jsonValue()), { maxLength: 4 });
  const property = fc.property(objects, fc.integer({ min: 1, max: 9 }), (sent, size) => {
    const texts = sent.map((each) => JSON.stringify(each));
    const [bytes, stream, got] = [Buffer.from(texts.join(" \n")), new JsonStream(), [] as unknown[]];
    for (let at = 0; at < bytes.length; at += size) {
      stream.feed(bytes.subarray(at, at + size));
      for (let next; (next = stream.next());) got.push(next);
    }
    expect(got).toEqual(texts.map((text) => JSON.parse(text)));
  });
  fc.assert(property, { seed: 1 });
});

test("any bytes are objects, a part of one, or refused", () => {
  const pieces = fc.array(fc.constantFrom(...'{}[]"\\:, 1a\xff\0'.split("")));
  const property = fc.property(pieces, (characters) => {
    const stream = new JsonStream();
    stream.feed(Buffer.from(`{${characters.join("")}`, "latin1"));
    try {
      while (stream.next());
    } catch (error) {
      expect(error).toBeInstanceOf(ProtocolError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: ROUNDS });
});

const where = [["name", "==", "s"], ["other_config", "includes", ["map", []]], true];
const table = "Logical_Switch";
const watch = { [table]: [{ columns: ["name", "_version"], where, select: { insert: true } }] };
const REQUESTS = [
  [
    "transact",
    NB,
    { op: "insert", table, "uuid-name": "x", row: { name: "t", acls: ["named-uuid", "y"] } },
    {
      op: "insert",
      table: "ACL",
      "uuid-name": "y",
      row: { direction: "to-lport", action: "drop", priority: 1, match: "ip" },
    },
  ],
  [
    "transact",
    NB,
    { op: "select", table, where, columns: ["name"], sort: ["name"] },
    { op: "delete", table, where: [["name", "!=", "s"]] },
  ],
  [
    "transact",
    NB,
    { op: "update", table: "Logical_Switch_Port", where: [["tag", "<", 3]], row: { addresses: ["set", ["dynamic"]] } },
  ],
  [
    "transact",
    NB,
    {
      op: "mutate",
      table: "NB_Global",
      where: [],
      mutations: [
        ["nb_cfg", "+=", 1],
        ["options", "delete", ["set", ["a"]]],
      ],
    },
  ],
  [
    "transact",
    NB,
    { op: "wait", table, where, columns: ["name"], until: "==", rows: [{ name: "s" }], timeout: 0 },
    { op: "commit", durable: true },
    { op: "assert", lock: "l" },
  ],
  ["monitor", NB, 1, { [table]: { columns: ["ports"] } }],
  ["monitor_cond_since", NB, 2, watch, "00000000-0000-0000-0000-000000000000"],
  ["monitor_cond_change", 2, 2, { [table]: [{ where }] }],
  ...[
    ["monitor_cancel", 1],
    ["monitor_cancel", 2],
    ["cancel", 0],
    ["get_schema", "_Server"],
    ["lock", "l"],
    ["steal", "l"],
    ["unlock", "l"],
  ],
  [
    "run",
    {
      steps: [{ plug: { a: "hv2" } }, { ping: { from: "a", to: "b" }, expect: "reachable" }],
      trace: true,
      level: "logical",
    },
  ],
  ["run", { yaml: "steps: [{wait: 1s}]", file: "a.yaml" }],
];
const STRANGERS = [
  null,
  true,
  -1,
  1.5,
  2 ** 53,
  "",
  "__proto__",
  "constructor",
  "_uuid",
  "ports",
  "ACL",
  "set",
  [],
  {},
  [[]],
  ["uuid", "x"],
  ["named-uuid", "x"],
  ["set", [1, 1]],
  ["map", [1]],
];

/** Replaces, renames or drops one part. */
function damage(json: any, random: Random): unknown {
  const stranger = STRANGERS[random.below(STRANGERS.length)];
  const entries = typeof json === "object" && json ? Object.entries(json) : [];
  if (entries.length === 0 || random.below(8) === 0) return stranger;
  const [at, how] = [random.below(entries.length), random.below(10)];
  if (how === 0) entries.splice(at, 1);
  else if (how === 1) entries[at][0] = JSON.stringify(stranger).replaceAll('"', "");
  else entries[at][1] = damage(entries[at][1], random);
  return Array.isArray(json) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

test("a damaged JSON-RPC request is answered", async () => {
  const { live } = (await serve(CLOUD)).server["host"];
  const [random, replies] = [new Random(1), [] as any[]];
  const send = (text) => void replies.push(JSON.parse(text));
  const database = new OvsdbSession(new OvsdbService(live.network.nb.untyped, live), send, false, () => {});
  const control = new ControlSession(live, send);
  const outcomes = new Set<string>();
  for (let id = 0; id < ROUNDS; id++) {
    const [method, ...given] = REQUESTS[random.below(REQUESTS.length)];
    const params = random.below(10) === 0 ? given : [damage(given, random)].flat();
    deliver(method === "run" ? control : database, Buffer.from(JSON.stringify({ id, method, params })));
    const reply = replies.splice(0).find((each) => each.id === id);
    if (!reply) expect(JSON.stringify(params)).toContain('"wait"');
    else outcomes.add(reply.error?.error ?? reply.result.find?.((each) => each?.error)?.error ?? "ok");
  }
  database.close();
  expect([...outcomes]).toEqual(expect.arrayContaining(["ok", "syntax error", "unknown column", "bad input"]));
});

/** Sound messages of every kind, with every recorded flow among them. */
function openFlowSamples(dialect): Buffer[] {
  const { version } = dialect;
  const of = (type: number, ...parts) =>
    message(
      version,
      type,
      join(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "hex") : part))).toString("hex"),
    );
  const nicira = (subtype: number, ...parts) => of(4, u32(0x2320), u32(subtype), ...parts);
  const recorded = readFileSync(projectPath("test/datapath/openflow/recorded-flows.txt"), "utf8")
    .trim()
    .split("\n\n")
    .slice(1);
  const flows = recorded.map((pair) => pair.split("\n")[1]).filter((text) => !/^refused|tun_metadata/.test(text));
  const flowMods = flows.map((text) => {
    const { match, actions } = parseFlow(text);
    const [entries, rest] = [entriesBytes(match, dialect), flowActionsBytes(actions, version)];
    if (version === 1) return nicira(13, zeros(24), u16(entries.length), zeros(6), padded(entries), rest);
    return of(Type.flowMod, zeros(40), oxmMatchBytes(match, dialect), rest);
  });
  const group = join(
    groupBytes(
      parseGroup("group_id=1,type=select,selection_method=hash,fields(ip_src),bucket=weight:2,output:1"),
      version,
    ),
  ).fill(0, 0, 2);
  const multiparts = [0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 13].map((type) =>
    of(version === 1 ? 16 : 18, u16(type), zeros(version === 1 ? 46 : 38), "0001000400000000"),
  );
  const toTable =
    version === 1
      ? "ffffffff0001000800000008fff90000"
      : `ffffffff${version === 6 ? "001000000001000400000000" : "000000010010000000000000"}00000010fffffff90000000000000000`;
  const others = [
    version === 1 ? nicira(31, group) : of(15, group),
    of(Type.packetOut, toTable, FRAME),
    of(Type.flowMod, zeros(64)),
    of(29, "00000001000000010001001000000005", zeros(8)),
    of(34, zeros(8), flowMods[3]),
    of(33, "0000000000040000"),
    nicira(24, zeros(8), "0001020400010000"),
    ...[5, 7, 9, 15, 16, 24, 26, 28].map((type) => of(type, zeros(32))),
    ...[10, 12, 15, 16, 19, 20, 25, 27, 29].map((subtype) => nicira(subtype, zeros(24))),
  ];
  return [...flowMods, ...multiparts, ...others, ...others];
}

test.each([1, 4, 6])("a damaged OpenFlow message of wire version %i is carried out or refused", async (version) => {
  const { live } = (await serve(PLAIN)).server["host"];
  const chassis = live.network.chassisNamed("hv1");
  const bridge = chassis.wake().bridges.get("br0")!;
  const [random, errors] = [new Random(version), new Set<string>()];
  const send = (bytes) => {
    expect(bytes.readUInt16BE(2)).toBe(bytes.length);
    if (bytes[1] === Type.error) errors.add(bytes.toString("hex", 8, 12));
  };
  const session = new OpenFlowSession(new Agent(bridge, chassis.db.first("Bridge")!, live), send);
  deliver(session, message(version, Type.hello));
  const samples = openFlowSamples({ version, tlvMap: bridge.tlvMap });
  let most = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const sample = samples[random.below(samples.length)];
    const bytes = Buffer.from(
      sample.subarray(0, random.below(8) === 0 ? 8 + random.below(sample.length - 7) : undefined),
    );
    bytes.writeUInt16BE(bytes.length, 2);
    for (let count = random.below(4); count > 0 && bytes.length > 8; count--) {
      bytes[8 + random.below(bytes.length - 8)] = [0, 1, 0xff, random.below(64), random.below(256)][random.below(5)];
    }
    session.preferences.role = "other";
    deliver(session, bytes);
    if (round % 200 !== 199) continue;
    most = Math.max(most, bridge.flows.list().length);
    for (const { flow } of bridge.flows.list())
      for (const reader of [1, 4, 6]) flowActionsBytes([...flow.actions], reader);
    bridge.flows.delete({});
  }
  session.close();
  expect(most).toBeGreaterThan(20);
  expect(errors.size).toBeGreaterThan(5);
});
