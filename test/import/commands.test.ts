import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse, stringify } from "yaml";
import { Random } from "../../datapath/base/random.ts";
import { Lab } from "../../sim/lab/lab.ts";
import { runScenario } from "../../sim/lab/run.ts";
import type { UntypedDatabase } from "../../topology/ovsdb/database.ts";
import { isMap, keysOf } from "../../topology/ovsdb/datum.ts";
import { readDatabase } from "../../topology/ovsdb/files/read.ts";
import { restoreDatabase } from "../../topology/ovsdb/files/restore.ts";
import { formatDatabase } from "../../topology/ovsdb/files/write.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { loadScenario, parseScenario } from "../../topology/scenario/load.ts";
import { NETWORK, scratch } from "../support/cli.ts";
import { codeBlocks } from "../support/docs.ts";
import { projectPath } from "../support/lab.ts";
import { hasOvn } from "../support/tools.ts";
import { edited, recorded } from "./support.ts";

const { folder, save, ovnlab } = scratch();
const northbound = save("bundle/central/first", recorded("import-nb/files/floating-ip-distributed.compacted.db"));
const southbound = save("bundle/second.gz", gzipSync(recorded("import-sb/files/floating-ip-distributed.compacted.db")));
save("bundle/ovn-northd.log", "2024-01-01T00:00:00Z|00001|vlog|INFO|opened log file\n");

test.each([northbound, southbound])("commands take a database file in place of a scenario (%#)", async (file) => {
  expect(await ovnlab(["trace", file, "a", "d"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/reachable\n$/),
  });
  expect((await ovnlab(["sbctl", file, "lflow-list", "r0"])).stdout).toContain("lr_in_ip_routing");
  expect((await ovnlab(["run", file])).status).toBe(0);
});

describe("import", () => {
  test("finds databases by what they hold, and writes a scenario that runs", async () => {
    const output = join(folder, "labs", "lab.yaml");
    expect(await ovnlab(["import", join(folder, "bundle"), "--output", output])).toMatchObject({
      status: 0,
      stderr: "",
    });
    expect(parse(readFileSync(output, "utf8"))).toMatchObject({
      northbound: "../bundle/central/first",
      southbound: "../bundle/second.gz",
      chassis: { hv2: { ip: "192.168.0.2", "bridge-mappings": { physnet: "br-physnet" } } },
      vifs: { a: "hv1", b: "hv1", d: "hv2" },
    });
    expect((await ovnlab(["trace", output, "a", "d"])).stdout).toMatch(/reachable\n$/);
    const again = await ovnlab(["import", southbound, "--output", output]);
    expect(again).toMatchObject({ status: 2, stderr: expect.stringContaining("exists already") });
  });

  test("can leave the northbound database out", async () => {
    const { stdout } = await ovnlab(["import", join(folder, "bundle"), "--from", "southbound"]);
    expect(Object.keys(parse(stdout))).toEqual(["southbound", "chassis", "vifs"]);
  });

  test("rebuilds switches from sosreports' conf.db and dumps", async () => {
    const original = loadScenario(projectPath("test/cases/import-flows/stateful.yaml"));
    for (const [name, { db }] of Lab.build(original).network.chassis) {
      db.setKey(db.first("Open_vSwitch")!, "external_ids", "ovn-encap-ip", `192.168.0.${name.at(-1)}`);
      save(`sos/${name}/etc/openvswitch/conf.db`, formatDatabase(db.untyped));
      const dump = recorded(`import-flows/files/stateful.${name}.flows.txt`);
      save(`sos/${name}/sos_commands/openvswitch/ovs-ofctl_-O_OpenFlow15_dump-flows_br-int`, dump);
    }
    const output = join(folder, "sos.yaml");
    expect((await ovnlab(["import", join(folder, "sos"), "--output", output])).status).toBe(0);
    const imported = loadScenario(output);
    expect(imported.chassis.map(({ name }) => name)).toEqual(["hv1", "hv2"]);
    expect(runScenario({ ...imported, steps: original.steps }).passed).toBe(true);
  });

  test("gives a lone dump the ports that it mentions, whatever their names", async () => {
    const dump = save("it's.txt", `$ ovs-ofctl dump-flows br-ex\n priority=1,in_port="a'; b" actions=output:7,LOCAL\n`);
    const { stdout, stderr } = await ovnlab(["import", dump]);
    expect(stderr).toContain("each is a plain port");
    const lab = Lab.build(parseScenario(stdout, join(folder, "lone.yaml")));
    expect([...lab.network.endpoints.keys()].sort()).toEqual(["a'; b", "br-ex-7"]);
  });

  test("does not look among a project's packages", async () => {
    save("project/node_modules/a/manual.md", " priority=10,udp actions=drop\n");
    expect(await ovnlab(["import", join(folder, "project")])).toMatchObject({ status: 2, stdout: "" });
  });

  test("refuses files that hold nothing of a network", async () => {
    const result = await ovnlab(["import", join(folder, "bundle", "ovn-northd.log")]);
    expect(result).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining("no OVN database or flow dump"),
    });
  });
});

/** Every root row with all that it refers to, without UUIDs and without what daemons write. */
function contentsOf(db: UntypedDatabase): string[] {
  const show = (atom: any): string => (typeof atom === "object" ? describeRow(atom) : JSON.stringify(atom));
  const describeRow = (row: any): string => {
    const columns = [...db.layout(row._table).columns.keys()].filter((name) => name !== "up");
    const members = (datum) => keysOf(datum).map((key) => show(key) + (isMap(datum) ? show(datum.get(key)) : ""));
    return `${row._table}(${columns.map((name) => `${name}=${members(row[name]).sort().join()}`).join(" ")})`;
  };
  const tables = Object.keys(db.schema.tables).filter((table) => table !== "NB_Global" && db.layout(table).root);
  return tables.flatMap((table) => db.rows(table).map(describeRow)).sort();
}

describe("export", () => {
  const everyKey = projectPath("test/topology/scenario/every-key.yaml");
  const awkward = save(
    "awkward.yaml",
    `${NETWORK}nbctl: |
  --add-duplicate ls-add s -- ls-add "it's \\$(x) \\"y\\"" -- lr-add
  -- --id=@a create ACL priority=1 direction=to-lport match=1 action=drop -- create Port_Group name=g acls=@a -- create Port_Group name=h acls=@a
  create Address_Set name=big addresses=${Array.from({ length: 450 }, (_, n) => `10.1.${n >> 8}.${n & 255}`).join()}
  -- --id=@d create DNS records:a=10.0.0.1 -- create Logical_Switch dns_records=@d`,
  );
  const nbOf = (scenario) => Lab.build(scenario).network.nb.untyped;

  test.each([everyKey, awkward])("writes a script and a database with the same rows (%#)", async (file) => {
    const expected = contentsOf(nbOf(loadScenario(file)));
    const nbctl = (await ovnlab(["export", file])).stdout;
    expect(contentsOf(nbOf(parseScenario(stringify({ nbctl }), "script.yaml")))).toEqual(expected);
    await ovnlab(["export", file, "--output", join(folder, "out.db")]);
    expect(contentsOf(nbOf(loadScenario(save("out.yaml", "northbound: out.db"))))).toEqual(expected);
  });

  test.skipIf(!hasOvn).each([everyKey, awkward])("writes a script that real ovn-nbctl runs (%#)", async (file) => {
    const name = file === awkward ? "awkward" : "every";
    const [db, socket] = [join(folder, `${name}.db`), join(folder, `${name}.sock`)];
    execFileSync("ovsdb-tool", ["create", db, "/usr/share/ovn/ovn-nb.ovsschema"]);
    const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin`, OVN_NB_DB: `unix:${socket}` };
    const server = spawn("ovsdb-server", [db, `--remote=punix:${socket}`, `--unixctl=${socket}.ctl`], {
      env,
      stdio: "ignore",
    });
    onTestFinished(() => void server.kill());
    await expect.poll(() => existsSync(`${socket}.ctl`), { timeout: 60_000 }).toBe(true);
    execFileSync("sh", ["-e"], { env, input: (await ovnlab(["export", file])).stdout });
    const real = createNorthbound(new Random(1)).untyped;
    restoreDatabase(readDatabase(db), real, ({ message }) => expect.fail(message));
    expect(contentsOf(real)).toEqual(contentsOf(nbOf(loadScenario(file))));
  });

  test("writes a southbound database whose flows deliver the same frames", async () => {
    const file = projectPath("test/cases/clouds/cloud-01.yaml");
    await ovnlab(["export", file, "--format", "southbound", "--output", join(folder, "cloud.db")]);
    const { nbctl: _, ...keys } = parse(readFileSync(file, "utf8"));
    expect(runScenario(loadScenario(save("cloud.yaml", stringify({ ...keys, southbound: "cloud.db" })))).passed).toBe(
      true,
    );
  });

  test("refuses to lose a part of a rule", async () => {
    const later = edited(readFileSync(northbound, "utf8"), (schema, rows) => {
      schema.tables.NAT.columns.match = { type: "string" };
      Object.values<any>(rows.NAT)[0].match = "udp";
    });
    const result = await ovnlab(["export", save("later.db", later)]);
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("the export would lose") });
  });
});

test("the examples in docs/import.md work", async () => {
  save("docs/bundle/ovnnb_db.db", readFileSync(northbound));
  save("docs/bundle/ovnsb_db.db", readFileSync(southbound));
  for (const text of codeBlocks("docs/import.md", "yaml")) {
    expect(runScenario(loadScenario(save("docs/what-if.yaml", text))).passed).toBe(true);
  }
  for (const line of codeBlocks("docs/import.md", "sh").join("").trim().split("\n")) {
    const words = line
      .split(" ")
      .map((word) => (/^bundle|\.(?:yaml|sh|db)$/.test(word) ? join(folder, "docs", word) : word));
    expect(await ovnlab(words.slice(1))).toMatchObject({ status: 0, stderr: "" });
  }
});
