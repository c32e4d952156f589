import { readdirSync, readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { format } from "prettier";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { scenarioSchema } from "../../../topology/scenario/json-schema.ts";

const schema = scenarioSchema();
const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
const read = (path: string) => readFileSync(path, "utf8");

test("scenario.schema.json is current (npm run schema)", async () => {
  const text = await format(JSON.stringify(schema), { parser: "json", printWidth: 120 });
  await expect(text).toMatchFileSnapshot("../../../scenario.schema.json");
});

test("the schema accepts every example", () => {
  const examples = readdirSync("scenarios", { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".yaml"),
  );
  for (const file of ["test/topology/scenario/every-key.yaml", ...examples.map((name) => `scenarios/${name}`)]) {
    validate(parse(read(file), { merge: true }));
    expect(validate.errors, file).toBeNull();
  }
});

test.each([
  "swithces: {}",
  "chassis: {a: {encap: gre}}",
  "steps: [{tcp: {from: a, to: b}}]",
  "steps: [{wait: 1s, up: a}]",
])("the schema refuses %s", (text) => expect(validate(parse(text))).toBe(false));

test("docs/scenarios.md names every key", () => {
  const keys = new Set<string>();
  JSON.stringify(schema, (name, value) => {
    if (name === "properties") for (const key of Object.keys(value)) keys.add(key);
    return value;
  });
  const page = read("docs/scenarios.md");
  expect([...keys].filter((key) => !page.includes(`\`${key}\``))).toEqual([]);
});
