import type { PhysicalPort, VtepDb, VtepTables } from "../../ovsdb/schemas/vtep.ts";
import type { Call } from "../command.ts";

export type VtepCall = Call<VtepDb>;

const NOUNS = {
  Physical_Switch: "physical switch",
  Logical_Switch: "logical switch",
  Logical_Router: "logical router",
} as const;

export type NamedTable = keyof typeof NOUNS;

export function namesIn(call: VtepCall, table: NamedTable): string[] {
  return call.db.rows(table).map((row) => row.name);
}

export function getRow<T extends NamedTable>(call: VtepCall, table: T, name: string): VtepTables[T] {
  const row = call.db.untyped.find(table, "name", name);
  if (row) return row as unknown as VtepTables[T];
  throw call.unknown(NOUNS[table], name, namesIn(call, table));
}

/** The port that the first two arguments name. */
export function getPort(call: VtepCall): PhysicalPort {
  const [switchName, name] = call.args;
  const { ports } = getRow(call, "Physical_Switch", switchName);
  const port = ports.find((row) => row.name === name);
  if (port) return port;
  throw call.unknown(
    "port",
    name,
    ports.map((row) => row.name),
  );
}
