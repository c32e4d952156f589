import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import { runSbctl } from "../../topology/ctl/sbctl/sbctl.ts";
import { createSouthbound } from "../../topology/ovsdb/schemas/southbound.ts";

function setUp() {
  const db = createSouthbound(new Random(1));
  const logical_datapath = db.insert("Datapath_Binding", { tunnel_key: 1, external_ids: new Map([["name", "sw"]]) });
  const run = (line: string) => runSbctl(db, line.split(" "), { warn: () => {}, readFile: () => "" });
  const addFlow = (match: string) => db.insert("Logical_Flow", { logical_datapath, pipeline: "ingress", match });
  return { db, run, addFlow };
}

test.each([
  ["Pipeline", "Logical_Flow"],
  ["Bindings", "Port_Binding"],
  ["gateway", "Port_Binding"],
])("the draft table %s leads to %s", (table, successor) => {
  const hint = expect.stringContaining(successor);
  expect(() => setUp().run(`list ${table}`)).toThrow(expect.objectContaining({ hint }));
});

test("an OpenFlow cookie finds its logical flow", () => {
  const { run, addFlow } = setUp();
  const [, wanted] = ["arp", "tcp"].map(addFlow);
  const cookie = `0x${wanted._uuid.slice(0, 8)}`;
  const flows = run(`--uuid lflow-list sw ${cookie}`).trimEnd().split("\n").slice(1);
  expect(flows).toEqual([expect.stringMatching(`uuid=${cookie}, .*match=\\(tcp\\)`)]);
});

test.each(["lflow-list nothing", "list Logical_Flow nothing"])("%s fails, but keeps the deferred flows", (line) => {
  const { db, run, addFlow } = setUp();
  const pending = ["arp"];
  db.defer("Logical_Flow", () => pending.splice(0).forEach(addFlow));
  expect(() => run(line)).toThrow("nothing");
  expect(db.count("Logical_Flow")).toBe(1);
});
