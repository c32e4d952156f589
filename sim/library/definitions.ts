/** The loader checks these. In the package, their declarations spell out every key, from scenario.schema.json. */
export type ScenarioDefinition = Readonly<Record<string, unknown>>;
export type StepDefinition = Readonly<Record<string, unknown>>;
