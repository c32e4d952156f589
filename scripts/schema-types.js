// Writes the scenario's JSON Schema as TypeScript, so that the library's callers get each key checked and completed.

export function definitionTypes(schema) {
  const { steps, ...keys } = schema.properties;
  const properties = { ...keys, steps: { ...steps, items: { name: "StepDefinition" } } };
  return `/** A scenario, with the keys that it has in YAML. */
export type ScenarioDefinition = ${objectType({ ...schema, properties }, "")};

/** One step, with the keys that it has in YAML. */
export type StepDefinition = ${typeOf(steps.items, "")};
`;
}

function typeOf(schema, margin) {
  if (schema.name) return schema.name;
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.anyOf) return [...new Set(schema.anyOf.map((each) => typeOf(each, margin)))].join(" | ");
  const types = [schema.type].flat();
  return types.map((type) => simpleType(type, schema, margin)).join(" | ");
}

function simpleType(type, schema, margin) {
  if (type === "object") return objectType(schema, margin);
  if (type === "array") return `readonly (${typeOf(schema.items, margin)})[]`;
  if (type === "integer") return "number";
  if (["string", "number", "boolean", "null"].includes(type)) return type;
  throw new Error(`no TypeScript type is known for ${JSON.stringify(schema)}`);
}

function objectType({ properties, required = [], additionalProperties }, margin) {
  if (!properties) return `{ readonly [name: string]: ${typeOf(additionalProperties, margin)} }`;
  const inner = `${margin}  `;
  const members = Object.entries(properties).map(([key, value]) => {
    const comment = value.description ? `${inner}/** ${value.description.replaceAll("*/", "*\\/")} */\n` : "";
    const type = required.includes(key) ? `: ${typeOf(value, inner)}` : `?: ${typeOf(value, inner)} | undefined`;
    return `${comment}${inner}readonly ${JSON.stringify(key)}${type};\n`;
  });
  return `{\n${members.join("")}${margin}}`;
}
