/** Warns of northbound settings that have no effect here: once for each, at the first row that uses it. */
import type { Warn } from "../../../datapath/base/errors.ts";
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { Datum, UntypedRow } from "../../../topology/ovsdb/row.ts";
import type { NorthboundDb, NorthboundTables } from "../../../topology/ovsdb/schemas/northbound.ts";
import { NORTHD_NOTES, SUPPORT, type TableSupport } from "./settings.ts";

/** What to look at in the rows of one table. */
interface Checks {
  readonly simulated: ReadonlySet<string>;
  readonly missing: ReadonlyMap<string, string>;
  /** The columns that are missing, or of which only some keys or values are known. */
  readonly columns: readonly string[];
}

export function settingsIn(list: string | undefined): string[] {
  return list?.match(/\S+/g) ?? [];
}

function checksFor(support: TableSupport): Checks {
  const simulated = new Set([...settingsIn(support.simulated), ...NORTHD_NOTES]);
  const groups = Object.entries(support.missing ?? {});
  const missing = new Map(groups.flatMap(([list, instead]) => settingsIn(list).map((setting) => [setting, instead])));
  const watched = [...settingsIn(support.simulated).filter((setting) => /[:=]/.test(setting)), ...missing.keys()];
  return { simulated, missing, columns: [...new Set(watched.map((setting) => setting.split(/[:=]/)[0]))] };
}

/** Clients often spell out an option's default. */
function isOff(value: Datum): boolean {
  return !value || value === "false" || value === "0" || (Array.isArray(value) && value.length === 0);
}

export function warnOfUnsimulated(nb: NorthboundDb, warn: Warn): void {
  const checksByTable = new Map<string, Checks>();
  const warned = new Set<string>();

  function check(row: UntypedRow, { simulated, missing }: Checks, setting: string): void {
    const name = setting === "*" ? `the ${row._table} table` : `${row._table} ${setting}`;
    if (simulated.has(setting) || warned.has(name)) return;
    warned.add(name);
    const instead = missing.get(setting);
    if (instead) return warn({ message: `${name} is not simulated`, hint: instead, source: row._source });
    const prefix = /^\w+[:=]/.exec(setting)?.[0] ?? "";
    const siblings = [...simulated, ...missing.keys()].filter((known) => known.startsWith(prefix));
    const hint = didYouMean(
      setting.slice(prefix.length),
      siblings.map((known) => known.slice(prefix.length)),
    );
    warn({ message: `${name} is not simulated: OVN 23.03 has no such setting`, hint, source: row._source });
  }

  function inspect(row: UntypedRow): void {
    let checks = checksByTable.get(row._table);
    if (!checks) checksByTable.set(row._table, (checks = checksFor(SUPPORT[row._table as keyof NorthboundTables])));
    for (const column of checks.columns) {
      const value = column === "*" || row[column];
      if (value instanceof Map) {
        if (value.size === 0) continue;
        for (const [key, text] of value as ReadonlyMap<string, string>) {
          if (!isOff(text) || !checks.missing.has(`${column}:${key}`)) check(row, checks, `${column}:${key}`);
        }
      } else if (isOff(value)) continue;
      else check(row, checks, checks.missing.has(column) ? column : `${column}=${value as string}`);
    }
  }

  nb.untyped.subscribe((changes) => {
    for (const { kind, row } of changes) if (kind !== "delete") inspect(row);
  });
}
