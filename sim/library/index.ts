/** The package's entry. Every name here is a promise to its users. */
export type { ScenarioDefinition, StepDefinition } from "./definitions.ts";
export { Lab } from "./lab.ts";
export { LabError } from "./lab-error.ts";
export type { ConversationOptions, Drop, Result, Snapshot, TraceLevel } from "./types.ts";
