import { document } from "./format/document.ts";
import type { JsonSchema } from "./shape.ts";

/** What editors check a scenario against. `npm run schema` writes it to scenario.schema.json. */
export function scenarioSchema(): JsonSchema {
  return { $schema: "http://json-schema.org/draft-07/schema#", title: "An ovnlab scenario", ...document.schema() };
}
