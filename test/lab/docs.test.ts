/** The pages on scenarios, logical flows, tracing and examples are held to the product. */
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Lab } from "../../sim/lab/lab.ts";
import { checkActions, checkMatch } from "../../sim/lflow/check.ts";
import { reportScenario, reportTrace } from "../../sim/report/text.ts";
import type { TraceLevel } from "../../sim/trace/model.ts";
import { parseScenario } from "../../topology/scenario/load.ts";
import { projectPath, run, scenariosIn } from "../support/lab.ts";

const read = (path: string) => readFileSync(projectPath(path), "utf8");
const blocks = (page: string, language: string) =>
  Array.from(
    read(`docs/${page}`).matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm")),
    ([, text]) => text,
  );
const section = (page: string, title: string) => read(`docs/${page}`).split(`\n## ${title}\n`)[1].split("\n## ")[0];
const quotedIn = (text: string, column: number) =>
  (text.match(/^\|.*/gm) ?? []).flatMap((row) =>
    Array.from(row.split(/(?<!\\)\|/)[column].matchAll(/`([^`]+)`/g), ([, code]) => code.replaceAll("\\|", "|")),
  );

test.each(["scenarios.md", "logical-flows.md"])("every scenario in %s runs and passes", (page) => {
  const examples = blocks(page, "yaml");
  expect(examples.length).toBeGreaterThan(0);
  for (const example of examples) {
    const result = run(example.startsWith("steps:") ? examples[0].split("steps:")[0] + example : example);
    expect(result.passed, reportScenario(result)).toBe(true);
    expect(result.warnings).toEqual([]);
  }
});

test("the matches and old actions in logical-flows.md parse", () => {
  const matches = quotedIn(section("logical-flows.md", "Matches"), 2);
  const actions = quotedIn(section("logical-flows.md", "Older spellings"), 1).filter((text) => text.endsWith(";"));
  expect([matches.map(checkMatch).length, actions.map(checkActions).length]).toEqual([8, 10]);
});

test.each(blocks("tracing.md", "console"))("tracing.md shows what is printed: %#", (example) => {
  const [command, ...lines] = example.split("\n");
  const [, , , file, from, to, , level = "summary"] = command.split(" ");
  const lab = Lab.build(parseScenario(read(file), file), { keepTraces: true });
  const result = lab.runStep({ kind: "ping", from: { text: from }, to: { text: to } });
  expect(reportTrace(result, level as TraceLevel)).toContain(lines.filter((line) => line !== "...").join("\n"));
});

test("tracing.md lists every drop code, and no other", () => {
  const source = ["sim", "datapath"]
    .flatMap((folder) =>
      readdirSync(projectPath(folder), { recursive: true, encoding: "utf8" }).map((name) => `${folder}/${name}`),
    )
    .filter((path) => path.endsWith(".ts") && !/^sim.(analysis|serve|ui)\b/.test(path))
    .map(read)
    .join("");
  const declarations = source.match(/\bcode: "[a-z-]+"|type \w*DropCode =[^;]+/g)!.join();
  const codes = new Set(Array.from(declarations.matchAll(/"([a-z-]+)"/g), ([, code]) => code));
  const listed = quotedIn(section("tracing.md", "Drop codes"), 1);
  expect([...codes].filter((code) => !listed.includes(code))).toEqual([]);
  expect(listed.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

test("examples.md links to every example", () => {
  const examples = scenariosIn("scenarios").map((name) => name.replaceAll("\\", "/"));
  const unlisted = examples.filter((name) => !read("docs/examples.md").includes(`(../scenarios/${name})`));
  expect(unlisted.filter((name) => !name.startsWith("lessons/"))).toEqual([]);
});
