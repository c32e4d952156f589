import { loadChecked } from "../../cli/scenarios.ts";
import { Session } from "./session.ts";
import { Sources } from "./sources.ts";

export interface Loaded {
  readonly session: Session;
  readonly sources: Sources;
}

/** Runs every step. */
export function loadFile(file: string, progress?: (text: string) => void): Loaded {
  const sources = new Sources(file);
  return { session: new Session(loadChecked(file, progress), progress), sources };
}
