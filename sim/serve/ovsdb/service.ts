import { randomUUID } from "node:crypto";
import { Random } from "../../../datapath/base/random.ts";
import { Database, type UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { flag, integer, oneOf, optional, type Schema, table, text, uuid } from "../../../topology/ovsdb/schema.ts";
import type { LiveLab } from "../live-lab.ts";
import { shownSchema } from "./columns.ts";
import type { LockQueues } from "./locks.ts";
import { ServedDatabase } from "./served-database.ts";

/** ovsdb-server(5). */
export const SERVER_SCHEMA: Schema = {
  name: "_Server",
  version: "1.2.0",
  tables: {
    Database: table({ root: true }, () => ({
      name: text,
      model: oneOf("clustered", "relay", "standalone"),
      connected: flag,
      leader: flag,
      schema: optional(text),
      sid: optional(uuid),
      cid: optional(uuid),
      index: optional(integer),
    })),
  },
};

/** What one ovsdb-server would hold: a database, the _Server database that describes it, and locks. */
export class OvsdbService {
  readonly id: string = randomUUID();
  readonly live: LiveLab;
  readonly databases: ReadonlyMap<string, ServedDatabase>;
  readonly locks: LockQueues = new Map();

  constructor(db: UntypedDatabase, live: LiveLab) {
    this.live = live;
    const catalog: UntypedDatabase = new Database(SERVER_SCHEMA, new Random(0));
    for (const each of [db, catalog]) {
      const state = { model: "standalone", connected: true, leader: true };
      catalog.insert("Database", { name: each.schema.name, schema: JSON.stringify(shownSchema(each)), ...state });
    }
    const served = new ServedDatabase(db);
    live.audiences.add(served);
    this.databases = new Map([
      [db.schema.name, served],
      [SERVER_SCHEMA.name, new ServedDatabase(catalog)],
    ]);
  }
}
