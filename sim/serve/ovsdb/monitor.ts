/** What a client watches, and the updates that it is sent: RFC 7047's for "monitor", and the shorter ones for the rest. */
import type { Column } from "../../../topology/ovsdb/column.ts";
import type { UntypedDatabase } from "../../../topology/ovsdb/database.ts";
import { sameDatum } from "../../../topology/ovsdb/datum.ts";
import type { JsonObject } from "../../../topology/ovsdb/files/json.ts";
import type { TableLayout } from "../../../topology/ovsdb/layout.ts";
import type { UntypedRow } from "../../../topology/ovsdb/row.ts";
import { booleanOf, objectOf, syntaxError } from "../json-rpc.ts";
import { columnsNamed, read, rowJson, tableNamed } from "./columns.ts";
import { parseConditions } from "./conditions.ts";
import type { Deltas } from "./deltas.ts";
import { differenceJson } from "./values.ts";

const EVENTS = ["initial", "insert", "delete", "modify"] as const;

type Event = (typeof EVENTS)[number];
type Filter = (row: UntypedRow) => boolean;

interface Watch {
  /** For each event that is wanted, the columns to send. */
  readonly columns: Partial<Record<Event, Column[]>>;
  filter: Filter;
}

/** By table and UUID. */
export type Updates = Record<string, Record<string, JsonObject>>;

function requestsIn(json: unknown, members: readonly string[]): JsonObject[] {
  return (Array.isArray(json) ? json : [json]).map((request) => objectOf(request, "a monitor request", members));
}

/** Here a row need meet only one of the conditions. */
function parseFilter(table: TableLayout, requests: readonly JsonObject[]): Filter {
  const conditions = requests.flatMap(({ where = [] }) => parseConditions(table, where));
  return (row) => conditions.length === 0 || conditions.some((condition) => condition.holds(row));
}

function parseWatch(db: UntypedDatabase, table: TableLayout, json: unknown, isConditional: boolean): Watch {
  const requests = requestsIn(json, isConditional ? ["columns", "select", "where"] : ["columns", "select"]);
  const columns: Watch["columns"] = {};
  const seen = new Set<Column>();
  for (const request of requests) {
    const listed = columnsNamed(db, table, request.columns);
    const select = objectOf(request.select ?? {}, "select", EVENTS);
    for (const column of listed) {
      if (seen.has(column)) throw syntaxError(`column ${column.name} is mentioned more than once`, json);
      seen.add(column);
    }
    for (const event of EVENTS) if (booleanOf(select[event] ?? true, event)) (columns[event] ??= []).push(...listed);
  }
  return { columns, filter: parseFilter(table, requests) };
}

export class Monitor {
  private readonly db: UntypedDatabase;
  private readonly isConditional: boolean;
  private readonly watches = new Map<string, Watch>();

  constructor(db: UntypedDatabase, requests: unknown, isConditional: boolean) {
    this.db = db;
    this.isConditional = isConditional;
    for (const [name, json] of Object.entries(objectOf(requests, "monitor requests"))) {
      this.watches.set(name, parseWatch(db, tableNamed(db, name), json, isConditional));
    }
  }

  /** Brings the tables that are filled on demand up to date. */
  refresh(): void {
    for (const table of this.watches.keys()) this.db.count(table);
  }

  initial(): Updates {
    const updates: Updates = {};
    for (const [table, watch] of this.watches) {
      for (const row of this.db.rows(table)) if (watch.filter(row)) this.add(updates, "initial", row, row);
    }
    return updates;
  }

  updates(deltas: Deltas): Updates {
    const updates: Updates = {};
    for (const { before, row } of deltas.values()) {
      const filter = this.watches.get(row._table)?.filter;
      if (!filter) continue;
      const isSeen = !row._deleted && filter(row);
      if (before && filter(before)) this.add(updates, isSeen ? "modify" : "delete", before, row);
      else if (isSeen) this.add(updates, "insert", row, row);
    }
    return updates;
  }

  /** Returns the rows that come into view or leave it. */
  changeConditions(requests: unknown): Updates {
    const changes = Object.entries(objectOf(requests, "monitor requests")).map(([name, json]) => {
      const table = tableNamed(this.db, name);
      const watch = this.isConditional ? this.watches.get(name) : undefined;
      if (!watch) throw syntaxError(`this monitor has no condition on table ${name}`, json);
      return { name, watch, filter: parseFilter(table, requestsIn(json, ["where"])) };
    });
    const updates: Updates = {};
    for (const { name, watch, filter } of changes) {
      for (const row of this.db.rows(name)) {
        if (filter(row) !== watch.filter(row)) this.add(updates, filter(row) ? "insert" : "delete", row, row);
      }
      watch.filter = filter;
    }
    return updates;
  }

  private add(updates: Updates, event: Event, before: UntypedRow, row: UntypedRow): void {
    const columns = this.watches.get(row._table)?.columns[event];
    if (!columns) return;
    const changed = event === "modify" ? columns.filter((each) => !sameDatum(read(before, each), read(row, each))) : [];
    if (event === "modify" && changed.length === 0) return;
    const update = this.isConditional ? shortUpdate : fullUpdate;
    (updates[row._table] ??= {})[row._uuid] = update(event, before, row, columns, changed);
  }
}

function fullUpdate(event: Event, before: UntypedRow, row: UntypedRow, all: Column[], changed: Column[]): JsonObject {
  if (event === "delete") return { old: rowJson(before, all) };
  return { old: event === "modify" ? rowJson(before, changed) : undefined, new: rowJson(row, all) };
}

function shortUpdate(event: Event, before: UntypedRow, row: UntypedRow, all: Column[], changed: Column[]): JsonObject {
  if (event === "delete") return { delete: null };
  if (event !== "modify") {
    const given = all.filter((column) => !sameDatum(read(row, column), column.initial));
    return { [event]: rowJson(row, given) };
  }
  const differences = changed.map((each) => [
    each.name,
    differenceJson(read(before, each), read(row, each), each.type),
  ]);
  return { modify: Object.fromEntries(differences) };
}
