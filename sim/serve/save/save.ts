/** `--save`: the databases outlive the server. */
import { existsSync } from "node:fs";
import { InputError } from "../../../datapath/base/errors.ts";
import { Random } from "../../../datapath/base/random.ts";
import { Database, type UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { readDatabase } from "../../../topology/ovsdb/files/read.ts";
import { restoreDatabase } from "../../../topology/ovsdb/files/restore.ts";
import type { Chassis } from "../../network/chassis.ts";
import type { LiveLab } from "../live-lab.ts";
import { copyRows } from "./copy-rows.ts";
import { DatabaseLog } from "./database-log.ts";

interface KeptDatabase {
  readonly db: UntypedDatabase;
  readonly file: string;
  readonly chassis?: Chassis | undefined;
}

function load({ db: { schema }, file }: KeptDatabase, { reporter }: LiveLab): UntypedDatabase {
  const saved = readDatabase(file);
  if (saved.name !== schema.name || saved.version !== schema.version) {
    throw new InputError(`${file} holds ${saved.name} ${saved.version}, which --save did not write`, {
      hint: "It would be overwritten. Move it away, or choose another --dir.",
    });
  }
  const rows: UntypedDatabase = new Database(schema, new Random(0));
  restoreDatabase(saved, rows, reporter.warn);
  return rows;
}

/** Brings the lab, as its scenario built it, to the state in the files. All are read before anything changes. */
function restore(databases: readonly KeptDatabase[], live: LiveLab): void {
  const { network } = live;
  const saved = new Map(databases.filter(({ file }) => existsSync(file)).map((each) => [each.db, load(each, live)]));
  // A VIF that had moved must leave its first chassis before it appears on the other.
  for (const { name, kind, chassis } of Array.from(network.endpoints.values())) {
    const rows =
      kind === "vif" && chassis !== undefined ? saved.get(network.chassisNamed(chassis).db.untyped) : undefined;
    if (rows && !rows.find("Interface", "name", name)) network.unplug(name);
  }
  network.settle();
  const changed = databases.filter(({ db }) => {
    const [rows, version] = [saved.get(db), db.version];
    if (rows) copyRows(rows, db);
    return db.version !== version;
  });
  for (const { chassis } of changed) chassis?.wake();
  live.reconfigured();
}

/** `failed` must end every connection, so that a change that was not written is never acknowledged. */
export function keepDatabases(
  databases: readonly KeptDatabase[],
  live: LiveLab,
  failed: (error: unknown) => void,
): void {
  restore(databases, live);
  for (const { db, file } of databases) {
    const flush = (): void => {
      try {
        log.flush();
      } catch (error) {
        failed(error);
      }
    };
    const log = new DatabaseLog(db, file, () => live.schedule(flush));
    log.flush();
  }
}
