import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Random } from "../../../datapath/base/random.ts";
import { runNbctl } from "../../../topology/ctl/nbctl/nbctl.ts";
import { splitCommands } from "../../../topology/ctl/script.ts";
import { createNorthbound } from "../../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound } from "../../../topology/ovsdb/schemas/southbound.ts";
import { writeNorthbound } from "../../../topology/scenario/northbound.ts";
import { writeSouthbound } from "../../../topology/scenario/southbound.ts";
import { parse, refusal } from "./support.ts";

const fixture = (name: string) => readFileSync(new URL(name, import.meta.url), "utf8");

function northboundOf(text: string) {
  const nb = createNorthbound(new Random(1));
  writeNorthbound(parse(text), nb);
  return nb;
}

/** Every table's rows, with references written out and sets in order, so that neither UUIDs nor order count. */
function contents(nb) {
  const sorted = (values) => values.toSorted((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
  const plain = (value) => {
    if (value instanceof Map) return sorted([...value].filter(([, setting]) => setting !== "false"));
    if (Array.isArray(value)) return sorted(value.map(plain));
    if (!value?._table) return value;
    const columns = Object.keys(nb.schema.tables[value._table]().columns);
    return Object.fromEntries(columns.map((column) => [column, plain(value[column])]));
  };
  return Object.fromEntries(Object.keys(nb.schema.tables).map((table) => [table, plain(nb.rows(table))]));
}

describe("northbound keys", () => {
  test("make the rows that the same ovn-nbctl commands make", () => {
    const fromKeys = northboundOf(fixture("every-key.yaml"));
    const [v4, v6] = fromKeys.rows("DHCP_Options");
    const script = fixture("every-key.nbctl")
      .replace("MAC4", v4.options.get("server_mac"))
      .replace("MAC6", v6.options.get("server_id"));
    const fromCommands = createNorthbound(new Random(2));
    for (const { words } of splitCommands(script)) runNbctl(fromCommands, words, { warn() {}, readFile: fixture });
    expect(contents(fromKeys)).toEqual(contents(fromCommands));
  });

  test("give each row its line", () => {
    const text = fixture("every-key.yaml");
    const nb = northboundOf(text);
    const lineOf = (row) => text.split("\n")[row._source.line - 1].trim();
    expect(lineOf(nb.find("Logical_Switch", "name", "web"))).toBe("web:");
    expect(lineOf(nb.find("Logical_Switch_Port", "name", "door"))).toBe("r1-out:");
    expect(lineOf(nb.find("ACL", "priority", 10))).toBe("- direction: from-lport");
  });

  test("name a second link between a switch and a router after its router port", () => {
    const nb = northboundOf(
      "switches: {s: {}}\nrouters: {r: {ports: {a: {switch: s, ip: 1.0.0.1/8}, b: {switch: s, ip: 2.0.0.1/8}}}}",
    );
    expect(nb.rows("Logical_Switch_Port").map(({ name }) => name)).toEqual(["s-r", "s-b"]);
  });

  test("yield to raw options", () => {
    const nb = northboundOf("chassis: {a: {}}\nrouters: {r: {chassis: a, options: {chassis: b, __proto__: c}}}");
    expect([...nb.first("Logical_Router").options].toSorted(([a], [b]) => (a < b ? -1 : 1))).toEqual([
      ["__proto__", "c"],
      ["chassis", "b"],
    ]);
  });

  test.each([
    ["switches: {s: {ports: {a: {ip: dynamic}}}}", "1:24: there is nowhere to take a dynamic address from"],
    [
      "load-balancers: {l: {vips: {'1.1.1.1:1': 2.2.2.2:2}, health-check: true}}",
      "1:42: no port has the address 2.2.2.2",
    ],
  ])("refuse %s and leave the database as it was", (text, message) => {
    const nb = createNorthbound(new Random(1));
    expect(refusal(() => writeNorthbound(parse(`${text}\nmeters: {m: {rate: 1}}`), nb))).toContain(message);
    expect(nb.rows("Meter")).toEqual([]);
  });
});

test("logical-flows are written southbound", () => {
  const sb = createSouthbound(new Random(1));
  const scenario = parse(`chassis: {hv1: {}}
address-sets: {good: [10.0.0.1]}
logical-flows:
  sw:
    ports:
      a: {ip: 10.0.0.1, chassis: hv1}
      up: {peer: down, mac: "0a:00:00:00:00:01"}
    multicast-groups: {all: [a, up]}
    ingress:
      - {table: 1, priority: 5, match: ip4.src == $good, actions: 'outport = "all"; output;', stage: flood}
  gw:
    type: router
    ports:
      down: {type: l3gateway, chassis: hv1, mac: "0a:00:00:00:00:02"}
    egress: [{actions: output;}]
`);
  writeSouthbound(scenario, sb);
  const bindings = sb
    .rows("Port_Binding")
    .map((row) => [
      row.logical_port,
      row.datapath.tunnel_key,
      row.tunnel_key,
      row.type,
      row.mac,
      Object.fromEntries(row.options),
    ]);
  expect(bindings).toEqual([
    ["a", 1, 1, "", ["02:00:0a:00:00:01 10.0.0.1"], {}],
    ["up", 1, 2, "patch", ["0a:00:00:00:00:01"], { peer: "down" }],
    ["down", 2, 1, "l3gateway", ["0a:00:00:00:00:02"], { peer: "up", "l3gateway-chassis": "hv1" }],
  ]);
  const flows = sb
    .rows("Logical_Flow")
    .map((row) => [
      row.pipeline,
      row.table_id,
      row.priority,
      row.match,
      row.external_ids.get("stage-name"),
      row._source.line,
    ]);
  expect(flows).toEqual([
    ["ingress", 1, 5, "ip4.src == $good", "flood", 10],
    ["egress", 0, 0, "1", undefined, 15],
  ]);
  expect(sb.first("Multicast_Group").ports).toHaveLength(2);
  expect(sb.first("Address_Set").addresses).toEqual(["10.0.0.1"]);
  expect(scenario.vifs.map(({ port }) => port.text)).toEqual(["a"]);
});
