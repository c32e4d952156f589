/** The `northbound` and `southbound` keys. */
import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError, type Warn, type Warning } from "../../../datapath/base/errors.ts";
import { isDatabaseFile } from "../../ovsdb/files/bytes.ts";
import { databaseNameOf, readDatabase, type ReportProgress, type SavedDatabase } from "../../ovsdb/files/read.ts";
import type { Document } from "../format/document.ts";
import type { Reading } from "../reading.ts";
import { readTextFile } from "../text-file.ts";
import { registeredChassis, type SavedChassis } from "./deployment.ts";
import { placeAll } from "./placement.ts";
import { upgrade } from "./upgrade.ts";

const SCHEMA_NAMES = { northbound: "OVN_Northbound", southbound: "OVN_Southbound" } as const;

type DatabaseKey = keyof typeof SCHEMA_NAMES;

export interface OpenOptions {
  readonly progress?: ReportProgress | undefined;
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

export function keyFor(name: string): DatabaseKey | undefined {
  return name === SCHEMA_NAMES.northbound ? "northbound" : name === SCHEMA_NAMES.southbound ? "southbound" : undefined;
}

/** A scenario file's text. A database file stands for the scenario that names it and says nothing else. */
export function readScenarioText(file: string): string {
  if (!isDatabaseFile(file)) return readTextFile(file);
  const name = databaseNameOf(file);
  const key = keyFor(name);
  if (key) return `${key}: ${JSON.stringify(basename(file))}\n`;
  throw new InputError(`${file} holds the ${name} database, which is no network by itself`, {
    hint: 'Give a northbound or southbound database, or run "ovnlab import" on this file with its flow dumps.',
  });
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
    const db = readDatabase(file, options.progress);
    if (db.name !== SCHEMA_NAMES[key]) {
      const hint = keyFor(db.name) && `Name it under "${keyFor(db.name)}".`;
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
