import { parseScenario } from "../../../topology/scenario/load.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { readTextFile } from "../../../topology/scenario/text-file.ts";
import { checkActions, checkMatch } from "../../lflow/check.ts";
import { Session } from "./session.ts";
import { Sources } from "./sources.ts";

export interface Loaded {
  readonly session: Session;
  readonly sources: Sources;
}

export function parseChecked(text: string, file: string): Scenario {
  return parseScenario(text, file, { checkMatch, checkActions });
}

/** Runs every step. The file is read once, so that the lines shown are those that ran. */
export function loadFile(file: string, text: string = readTextFile(file)): Loaded {
  return { session: new Session(parseChecked(text, file)), sources: new Sources(file, text) };
}
