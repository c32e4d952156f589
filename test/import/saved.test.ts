import { describe, expect, test } from "vitest";
import { runScenario } from "../../sim/lab/run.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { loadScenario } from "../../topology/scenario/load.ts";
import { scratch } from "../support/cli.ts";
import { edited, fileOf, map, recorded, recordsIn, uuid } from "./support.ts";

const { save } = scratch();
/** a and b are on hv1, on one switch. d is on hv2, behind the router. a has the floating IP 172.16.0.10. */
const NB = recorded("import-nb/files/floating-ip-distributed.compacted.db");
const SB = recorded("import-sb/files/floating-ip-distributed.compacted.db");
const HOST = "hosts: {x: {network: physnet, ip: 172.16.0.100/24}}\n";

function open(files: { northbound?: string; southbound?: string }, rest = "") {
  const keys = Object.entries(files).map(([key, text]) => `${key}: ${JSON.stringify(save(`${key}.db`, text))}\n`);
  return loadScenario(save("lab.yaml", keys.join("") + rest));
}

function run(files: object, steps: string[], rest = "") {
  const result = runScenario(open(files, `${rest}steps: [${steps.map((step) => `{${step}}`).join()}]`));
  const verdicts = result.steps.flatMap(({ verdict }) => verdict ?? []);
  return { ...result, verdicts, warnings: result.warnings.map(({ message }) => message) };
}

const rowsOf = (rows: any, table: string): any[] => Object.values(rows[table]);
const placementOf = ({ vifs }) => vifs.map(({ port, chassis }) => `${port.text}@${chassis.text}`).join(" ");
const [TO_B, TO_D, TO_X] = ["b", "d", "x"].map((to) => `ping: {from: a, to: ${to}}`);

describe("placement", () => {
  test.each([{ southbound: SB }, { northbound: NB, southbound: SB }])("comes from the southbound database", (files) => {
    expect(placementOf(open(files))).toBe("a@hv1 b@hv1 d@hv2");
    const { steps, warnings } = run(files, [TO_D, TO_X], HOST);
    expect(warnings).toEqual([]);
    expect(steps).toMatchObject([
      { verdict: "reachable", via: ["hv1", "hv2"] },
      { verdict: "reachable", server: { peer: "172.16.0.10" } },
    ]);
  });

  test("is made up for a northbound database alone, and says so", () => {
    const { verdicts, warnings } = run({ northbound: NB }, [TO_B, TO_D, TO_X], HOST);
    expect(verdicts).toEqual(["reachable", "reachable", "reachable"]);
    expect(warnings).toEqual([
      "nothing says which chassis there are, so the lab has hv1, hv2, each on every provider network",
      "3 of 3 ports have no known chassis, so they are spread over hv1, hv2",
    ]);
  });

  test("follows requested-chassis", () => {
    const northbound = edited(NB, (_, rows) => {
      for (const port of rowsOf(rows, "Logical_Switch_Port").filter(({ type }) => !type)) {
        port.options = map({ "requested-chassis": `node-${port.name}` });
      }
    });
    expect(placementOf(open({ northbound }))).toBe("a@node-a b@node-b d@node-d");
  });

  test("is the scenario's if it gives one, even with the addresses swapped", () => {
    const keys = "chassis: {hv1: {ip: 192.168.0.2}, hv2: {ip: 192.168.0.1}}\nvifs: {a: hv2, d: hv1}\n";
    const { steps, warnings } = run({ southbound: SB }, [TO_D, TO_B], keys);
    expect(warnings).toEqual([]);
    expect(steps).toMatchObject([{ verdict: "reachable", via: ["hv2", "hv1"] }, { verdict: "dropped" }]);
  });

  test("keeps a chassis's host name, by which a port may ask for it", () => {
    const southbound = edited(SB, (_, rows) => {
      rowsOf(rows, "Chassis").find(({ name }) => name === "hv2").hostname = "node2.example";
      const port = rowsOf(rows, "Port_Binding").find(({ logical_port }) => logical_port === "d");
      port.options = map({ "requested-chassis": "node2.example" });
    });
    expect(run({ southbound }, [TO_D]).verdicts).toEqual(["reachable"]);
  });

  test("lets steps name the saved chassis", () => {
    const { steps } = run({ southbound: SB }, ["plug: {d: hv1}", TO_D]);
    expect(steps[1]).toMatchObject({ verdict: "reachable", via: ["hv1"] });
  });
});

test("what routers had learned comes along with a northbound database", () => {
  const southbound = edited(SB, (_, rows) => {
    const datapath = ["uuid", Object.keys(rows.Datapath_Binding)[0]];
    rows.MAC_Binding = { [uuid(1)]: { logical_port: "r0-ext", ip: "172.16.0.9", mac: "0a:00:00:00:00:99", datapath } };
  });
  const { sb } = Lab.build(open({ northbound: NB, southbound })).network;
  expect(sb.find("MAC_Binding", "ip", "172.16.0.9")?.mac).toBe("0a:00:00:00:00:99");
});

test("commands change a saved northbound database", () => {
  const { verdicts } = run({ northbound: NB }, [TO_B, "nbctl: acl-add sw0 to-lport 1 icmp drop", TO_B]);
  expect(verdicts).toEqual(["reachable", "dropped"]);
});

test.each([
  [{ northbound: SB }, "", "holds the OVN_Southbound database, not OVN_Northbound"],
  [{ southbound: SB }, "nbctl: ls-add s", 'cannot be mixed with "southbound" alone'],
  [{ northbound: "switches: {}" }, "", "is not an OVSDB database file"],
])("a scenario that cannot work is refused (%#)", (files, rest, message) => {
  expect(() => open(files, rest)).toThrow(message);
});

describe("files of the first releases", () => {
  test("name a gateway's chassis in an option, in both databases", () => {
    const northbound = edited(NB, (schema, rows) => {
      schema.version = "5.5.0";
      const port = rowsOf(rows, "Logical_Router_Port").find(({ name }) => name === "r0-ext");
      port.options = map({ "redirect-chassis": rowsOf(rows, "Gateway_Chassis")[0].chassis_name });
      delete port.gateway_chassis;
      delete rows.Gateway_Chassis;
    });
    const southbound = edited(SB, (schema, rows) => {
      schema.version = "1.9.0";
      const port = rowsOf(rows, "Port_Binding").find(({ type }) => type === "chassisredirect");
      port.options[1].push(["redirect-chassis", rows.Chassis[port.chassis[1]].name]);
      delete port.ha_chassis_group;
      for (const table of ["HA_Chassis", "HA_Chassis_Group", "Chassis_Private"]) delete rows[table];
      for (const chassis of rowsOf(rows, "Chassis")) {
        chassis.external_ids = chassis.other_config;
        delete chassis.other_config;
      }
    });
    for (const files of [{ northbound }, { southbound }]) {
      const [step] = run(files, ["ping: {from: b, to: x}"], HOST).steps;
      expect(step).toMatchObject({ verdict: "reachable", server: { peer: "172.16.0.1" } });
    }
  });
});

describe("files of later releases", () => {
  const text = { type: "string" };

  /** Edits the flows of a southbound file of the given version. */
  function withFlows(version: string, edit: (flows: any[], rows: any, schema: any) => void) {
    return edited(SB, (schema, rows) => {
      schema.version = version;
      edit(rowsOf(rows, "Logical_Flow"), rows, schema);
    });
  }

  function withFlow(version: string, match: string, actions: string, ids = {}) {
    return withFlows(version, (_, rows) => {
      const { datapath } = rowsOf(rows, "Port_Binding").find(({ logical_port }) => logical_port === "a");
      const place = { logical_datapath: datapath, pipeline: "ingress", table_id: 9, priority: 2000 };
      rows.Logical_Flow[uuid(1)] = {
        ...place,
        match,
        actions,
        external_ids: map({ "stage-name": "ls_in_qos_mark", ...ids }),
      };
    });
  }

  test("run a longer pipeline, with new columns and tables that change nothing", () => {
    const southbound = withFlows("21.8.0", (flows, rows, { tables }) => {
      tables.Logical_Flow.columns.flow_desc = text;
      tables.Advertised_Route = { columns: { ip_prefix: text } };
      rows.Advertised_Route = { [uuid(1)]: { ip_prefix: "10.0.0.0/24" } };
      flows.forEach((flow) => (flow.flow_desc = "why"));
      for (const flow of flows.filter(({ external_ids }) =>
        JSON.stringify(external_ids).includes("ls_in_l2_unknown"),
      )) {
        rows.Logical_Flow[uuid(Object.keys(rows.Logical_Flow).length)] = { ...flow, table_id: 34 };
        flow.actions = "flags.localnet = 0; mac_cache_use; next(34);";
      }
    });
    const { verdicts, warnings } = run({ southbound }, [TO_D]);
    expect(verdicts).toEqual(["reachable"]);
    expect(warnings).toEqual([
      "this OVN_Southbound 21.8.0 database has things that are not simulated:\ntable Advertised_Route (1 row)",
    ]);
  });

  test("send a held packet on once, by the actions after arp", () => {
    const southbound = withFlows("21.8.0", (flows, rows) => {
      rowsOf(rows, "SB_Global")[0].options[1].push(["arp_ns_explicit_output", "true"]);
      for (const flow of flows.filter(({ actions }) => actions.startsWith("arp {")))
        flow.actions += " ip.ttl = 9; output;";
    });
    const result = runScenario(open({ southbound }, `${HOST}steps: [{${TO_X}}]`), { keepTraces: true });
    const request = result.steps[0].trace!.packets.find(({ role }) => role === "request")!;
    const arrivals = request.paths.flatMap(({ disposition }) =>
      disposition.kind === "delivered" ? disposition.summary : [],
    );
    expect(arrivals.filter((summary) => summary.includes("ICMP"))).toEqual([expect.stringContaining("ttl 9")]);
  });

  test.each([
    ["an action", "20.27.0", "ip4.dst == 10.0.0.12", "teleport(1); next;", "action teleport"],
    ["a field", "20.27.0", "ip4.dst == 10.0.0.12 && (quic.id == 1 || tcp)", "next;", "field quic.id"],
    ["an argument", "22.0.0", "ip4.dst == 10.0.0.12", "ct_next(third);", "actions in which expected a zone"],
  ])("leave unknown only the traffic that reaches %s which is not understood", (_, version, match, actions, what) => {
    const { steps, warnings } = run({ southbound: withFlow(version, match, actions) }, [
      `${TO_B}, expect: dropped`,
      TO_D,
    ]);
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`not understood:\n${what}.* \\(1 flow\\)$`))]);
    expect(steps).toMatchObject([
      { verdict: "unknown", passed: false, drop: { code: "unknown", stage: "ls_in_qos_mark" } },
      { verdict: "reachable" },
    ]);
    expect(steps[0].drop?.reason).toContain(what);
  });

  test("differ from 23.03, whose own OVN skipped a mistyped rule", () => {
    const southbound = (version: string) => withFlow(version, "ip && tcp.dport == 1", "drop;", { "stage-hint": "1" });
    expect(run({ southbound: southbound("20.27.0") }, [TO_B]).verdicts).toEqual(["reachable"]);
    expect(run({ southbound: southbound("21.0.0") }, [TO_B]).verdicts).toEqual(["unknown"]);
  });

  test("leave unknown the way to a port of another zone, and load a router port with no networks", () => {
    const northbound = edited(NB, (_, rows) => {
      rowsOf(rows, "Logical_Switch_Port").find(({ name }) => name === "b").type = "remote";
      delete rowsOf(rows, "Logical_Router_Port").find(({ name }) => name === "r0-sw1").networks;
    });
    const { verdicts, steps } = run({ northbound }, ["ping: {from: a, to: 10.0.0.12}", "nbctl: lrp-list r0"]);
    expect(verdicts).toEqual(["unknown"]);
    expect(steps[1].output).toContain("r0-sw1");
  });

  test.each([
    ["7.12.0", ["reachable", "unknown", "unknown"]],
    ["7.0.0", ["reachable", "dropped", "dropped"]],
  ])("of version %s with DHCP relay and dynamic routing give %j", (version, expected) => {
    const northbound = edited(NB, (schema, rows) => {
      schema.version = version;
      for (const row of rowsOf(rows, "Logical_Switch")) row.other_config = map({ dhcp_relay_port: "sw0-r0" });
      Object.assign(rowsOf(rows, "Logical_Router")[0], { options: map({ "dynamic-routing": "true" }) });
    });
    const steps = ["nbctl: lr-route-del r0", TO_D, "dhcp: {from: a}", "ping: {from: a, to: 8.8.8.8}"];
    expect(run({ northbound }, steps).verdicts).toEqual(expected);
  });

  test("leave unknown what meets a northbound row that is not understood", () => {
    const [schema, rows] = recordsIn(NB);
    schema.version = "7.12.0";
    schema.tables.NAT.columns.match = text;
    rowsOf(rows, "NAT").find(({ type }) => type === "snat").match = "udp";
    rows.Logical_Router_Policy = { [uuid(1)]: { priority: 5, match: "tcp", action: "jump" } };
    rowsOf(rows, "Logical_Router")[0].policies = ["uuid", uuid(1)];
    const steps = [TO_D, "tcp: {from: a, to: d, port: 80}", "ping: {from: b, to: x}"];
    const { verdicts, warnings } = run({ northbound: fileOf([schema, rows]), southbound: SB }, steps, HOST);
    expect(verdicts).toEqual(["reachable", "unknown", "unknown"]);
    expect(warnings[0].split("\n").slice(1).sort()).toEqual([
      'Logical_Router_Policy.action "jump" (1 row)',
      "column NAT.match (1 row)",
    ]);
  });
});
