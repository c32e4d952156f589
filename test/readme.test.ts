import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { Lab } from "../sim/lab/lab.ts";
import { reportTrace } from "../sim/report/text.ts";
import { parseScenario } from "../topology/scenario/load.ts";
import { codeBlocks } from "./support/docs.ts";
import { projectPath, run } from "./support/lab.ts";

const [scenario] = codeBlocks("README.md", "yaml");
const manual = readdirSync(projectPath("docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
const linksIn = (page: string) =>
  Array.from(readFileSync(projectPath(page), "utf8").matchAll(/\]\((?!https:|#)([^)#]+)/g), ([, target]) =>
    posix.join(posix.dirname(page), target),
  );

test("the README's scenario passes, and its trace is what is printed", () => {
  expect(run(scenario).passed).toBe(true);
  const lab = Lab.build(parseScenario(scenario, "lab.yaml"), { keepTraces: true });
  const printed = reportTrace(
    lab.runStep({ kind: "tcp", from: { text: "web1" }, to: { text: "db1" }, port: 22 }),
    "summary",
  );
  const [, ...lines] = codeBlocks("README.md", "console")[0].split("\n");
  for (const line of lines.filter((each) => each !== "...")) expect(printed).toContain(line.trim());
});

test("every link leads somewhere, and every page is linked to", () => {
  const links = ["README.md", ...manual].flatMap(linksIn);
  expect(links.filter((path) => !existsSync(projectPath(path)))).toEqual([]);
  expect(manual.filter((page) => !links.includes(page))).toEqual([]);
});

test("the files that the architecture page names exist", () => {
  const page = readFileSync(projectPath("docs/architecture.md"), "utf8");
  const paths = Array.from(page.matchAll(/`((?:sim|datapath|topology|test)\/[\w./-]+)`/g), ([, path]) => path);
  expect(paths.length).toBeGreaterThan(20);
  expect(paths.filter((path) => !existsSync(projectPath(path)))).toEqual([]);
});
