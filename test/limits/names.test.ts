/** A name is text, whatever it holds. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/cli.ts";

const { folder, save, ovnlab } = scratch();

const NAMES = [
  "__proto__",
  "constructor",
  "../../up",
  "..",
  'a" || 1 || "b',
  "it's\\",
  "a,b:c=d $e @f ^g",
  "<&>é\u001b[2J\n\u009b",
];
// oxlint-disable-next-line no-control-regex
const CONTROLS = /[\u0000-\u0008\u000b-\u001f\u007f-\u009f]/;

function scenarioWith(name: string) {
  const [port, routerPort] = [name, `${name}-rp`];
  const match = `outport == ${JSON.stringify(port)} && tcp.dst == 22`;
  return {
    name,
    chassis: { [name]: {}, hv2: {} },
    switches: {
      [name]: {
        ports: {
          [port]: { ip: "10.0.0.2/24", chassis: name, "port-security": true },
          b: { ip: "10.0.0.3/24", chassis: "hv2" },
        },
        acls: [{ direction: "to-lport", priority: 1, match, action: "drop", name, log: true }],
      },
      far: { ports: { c: { ip: "10.1.0.2/24", chassis: "hv2" } } },
    },
    routers: {
      [`${name}-r`]: {
        ports: {
          [routerPort]: { switch: name, ip: "10.0.0.1/24", "gateway-chassis": name },
          other: { switch: "far", ip: "10.1.0.1/24" },
        },
      },
    },
    steps: [
      { ping: { from: "c", to: port }, expect: "reachable" },
      { tcp: { from: "b", to: port, port: 22 }, expect: { dropped: { chassis: name, stage: "ls_out_acl" } } },
      { tcp: { from: port, to: "b", port: 22 }, expect: { via: [name, "hv2"] } },
      { send: { from: "b", hex: "ffffffffffff0a000000000188b50000" }, expect: { delivered: { [port]: 1 } } },
      { sbctl: "show" },
    ],
  };
}

test.each(NAMES)("%j names a port, a switch and a chassis", async (name) => {
  const own = `case${NAMES.indexOf(name)}`;
  const file = save(`${own}/lab.yaml`, JSON.stringify(scenarioWith(name), null, 1).replaceAll("\u009b", "\\u009b"));
  const [pcaps, junit] = [join(folder, own, "a/b"), join(folder, own, "junit.xml")];

  const run = await ovnlab(["run", file, "--json", "--pcap", pcaps, "--junit", junit]);
  const [{ steps }] = JSON.parse(run.stdout).scenarios;
  expect(
    steps.map(({ passed }) => passed),
    run.stderr,
  ).toEqual([true, true, true, true, true]);
  expect([run.stderr, Object.keys(steps[3].frames), steps[1].drop.chassis]).toEqual(["", [name], name]);
  expect(readdirSync(pcaps)).toHaveLength(4);
  expect(readdirSync(join(folder, own)).sort()).toEqual(["a", "junit.xml", "lab.yaml"]);
  expect(readFileSync(junit, "utf8")).not.toContain("<&>");

  for (const argv of [
    ["run", file, "--trace"],
    ["trace", file, "c", name, "tcp/22", "--level", "openflow"],
    ["lint", file],
    ["reach", file],
    ["graph", file],
    ["nbctl", file, "show"],
    ["sbctl", file, "lflow-list"],
    ["ofctl", file, name, "dump-flows", "br-int", "--names"],
  ]) {
    const { status, stdout, stderr } = await ovnlab(argv, { isTerminal: true, env: { NO_COLOR: "1" } });
    expect(status, `${argv[0]}: ${stderr}`).toBeLessThan(2);
    expect(CONTROLS.exec(stdout)?.[0], argv[0]).toBeUndefined();
  }
});
