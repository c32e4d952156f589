/** The pages on Open vSwitch, links and appctl are held to the product. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Lab } from "../../sim/lab/lab.ts";
import * as keys from "../../sim/vswitchd/keys.ts";
import { loadScenario } from "../../topology/scenario/load.ts";
import { codeBlocks } from "../support/docs.ts";
import { newHost } from "../support/hosts.ts";
import { projectPath, run } from "../support/lab.ts";
import { bench } from "./lab.ts";

const read = (path: string) => readFileSync(projectPath(path), "utf8");

const marks = read("docs/vswitch-columns.md")
  .split(/^## /m)
  .slice(1)
  .flatMap((section) =>
    Array.from(section.matchAll(/^\| `(\w+)` +\| (simulated|stored only)/gm), ([, column, mark]) => {
      return { table: section.split(/\s/)[0], column, isSimulated: mark === "simulated" };
    }),
  );

test("vswitch-columns.md marks every column of the schema, and no other", () => {
  const { db } = newHost();
  const columns = Object.keys(db.schema.tables).flatMap((table) =>
    [...db.layout(table).columns.keys()].map((name) => `${table}.${name}`),
  );
  expect(marks.map(({ table, column }) => `${table}.${column}`).sort()).toEqual(columns.sort());
});

test("the code that runs a switch names each column that is marked as simulated", () => {
  const source = ["sim/vswitchd", "sim/serve", "topology/ctl/vsctl"]
    .flatMap((folder) =>
      readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
    )
    .filter((path) => path.endsWith(".ts"))
    .map(read)
    .join("")
    .replace(/const PASSIVE_COLUMNS[^;]+;/, "");
  expect(marks.filter(({ column, isSimulated }) => isSimulated && !new RegExp(`\\b${column}\\b`).test(source))).toEqual(
    [],
  );
});

test("vswitch.md names every key that has an effect", () => {
  const page = read("docs/vswitch.md");
  const names = Object.values(keys).flatMap((each) => Object.keys(each));
  expect(names.filter((name) => !new RegExp(`[\`:]${name}\``).test(page))).toEqual([]);
});

test("the scenario in links.md passes", () => {
  expect(run(codeBlocks("docs/links.md", "yaml")[0])).toMatchObject({ passed: true, warnings: [] });
});

test("appctl.md lists every command, and shows what is printed", () => {
  const usages = bench({ chassis: { hv: {} } })
    .appctl("hv", "list-commands")
    .trim()
    .split("\n  ")
    .slice(1);
  expect(usages.filter((usage) => !read("docs/appctl.md").includes(`\`${usage}\``))).toEqual([]);
  const [command, , ...lines] = codeBlocks("docs/appctl.md", "console")[0].split("\n");
  const [, , , file, chassis, view, , after] = command.split(" ");
  const scenario = loadScenario(projectPath(file));
  const lab = Lab.build(scenario);
  for (const step of scenario.steps.slice(0, Number(after))) lab.runStep(step);
  expect(lab.command("appctl", chassis, [view])).toContain(lines.join("\n"));
});
