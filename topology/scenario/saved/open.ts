/** The `northbound` and `southbound` keys. */
import { dirname, isAbsolute, join } from "node:path";
import { InputError, type Warn, type Warning } from "../../../datapath/base/errors.ts";
import { readDatabase, type ReportProgress, type SavedDatabase } from "../../ovsdb/files/read.ts";
import type { Document } from "../format/document.ts";
import type { Reading } from "../reading.ts";
import { registeredChassis, type SavedChassis } from "./deployment.ts";
import { placeAll } from "./placement.ts";
import { upgrade } from "./upgrade.ts";

export const SCHEMA_NAMES = { northbound: "OVN_Northbound", southbound: "OVN_Southbound" } as const;

export type DatabaseKey = keyof typeof SCHEMA_NAMES;

export interface OpenOptions {
  readonly progress?: ReportProgress | undefined;
  /** Databases that the caller has read already. They stand in for the files that the keys name. */
  readonly read?: Partial<Record<DatabaseKey, SavedDatabase>>;
}

/** The databases that a scenario starts from. */
export interface Saved {
  readonly northbound: SavedDatabase | undefined;
  readonly southbound: SavedDatabase | undefined;
  readonly chassis: readonly SavedChassis[];
  /** For the lab to pass on. */
  readonly warnings: readonly Warning[];
  readonly progress: ReportProgress | undefined;
}

export function keyFor({ name }: SavedDatabase): DatabaseKey | undefined {
  return name === SCHEMA_NAMES.northbound ? "northbound" : name === SCHEMA_NAMES.southbound ? "southbound" : undefined;
}

/** Reads the databases that `keys` name, and gives back the keys with the chassis and placement that those imply. */
export function openSaved(keys: Document, reading: Reading, options: OpenOptions = {}): [Document, Saved?] {
  const warnings: Warning[] = [];
  const warn: Warn = (warning) => warnings.push(warning);
  const northbound = open(keys, "northbound", options, warn);
  const southbound = open(keys, "southbound", options, warn);
  const configuration = northbound ?? southbound;
  if (!configuration) return [keys];
  const registered = registeredChassis(southbound);
  const placed = placeAll(keys, { configuration, southbound, registered }, warn);
  for (const { name, source } of keys.chassis.length > 0 ? [] : placed.chassis) {
    reading.declare("chassis", { kind: "scalar", text: name, source });
  }
  return [
    { ...keys, ...placed },
    { northbound, southbound, chassis: registered, warnings, progress: options.progress },
  ];
}

function open(keys: Document, key: DatabaseKey, options: OpenOptions, warn: Warn): SavedDatabase | undefined {
  const named = keys[key];
  if (!named) return undefined;
  try {
    const file = isAbsolute(named.text) ? named.text : join(dirname(named.source.file), named.text);
    const db = options.read?.[key] ?? readDatabase(file, options.progress);
    if (db.name !== SCHEMA_NAMES[key]) {
      const hint = keyFor(db) && `Name it under "${keyFor(db)}".`;
      throw new InputError(`${file} holds the ${db.name} database, not ${SCHEMA_NAMES[key]}`, { hint });
    }
    if (keys.logicalFlows.length > 0) throw new InputError(`"${key}" cannot be mixed with "logical-flows"`);
    db.warnings.forEach(warn);
    upgrade(db, warn);
    return db;
  } catch (error) {
    throw error instanceof InputError ? error.at(named.source) : error;
  }
}
