import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Random } from "../../datapath/base/random.ts";
import type { AtomType, ColumnType, TableSchema } from "../../topology/ovsdb/schema.ts";
import { createNorthbound } from "../../topology/ovsdb/schemas/northbound.ts";
import { createSouthbound } from "../../topology/ovsdb/schemas/southbound.ts";
import { createVswitch } from "../../topology/ovsdb/schemas/vswitch.ts";
import { createVtep } from "../../topology/ovsdb/schemas/vtep.ts";
import { hasOvn } from "../support/tools.ts";

function mapValues<Result>(object: object, convert: (value: any) => Result): Record<string, Result> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));
}

function atomType(json: any): AtomType {
  if (typeof json === "string") return { kind: json as AtomType["kind"] };
  return {
    kind: json.type,
    choices: Array.isArray(json.enum) ? json.enum[1] : json.enum && [json.enum],
    min: json.minInteger,
    max: json.maxInteger ?? json.maxLength ?? (json.minInteger === undefined ? undefined : Infinity),
    refTable: json.refTable,
    weak: json.refType === "weak" || undefined,
  };
}

function columnType({ type, mutable, ephemeral, later }: any): ColumnType {
  const { key, value, min = 1, max = 1 } = typeof type === "string" ? ({ key: type } as any) : type;
  const size = { min, max: max === "unlimited" ? Infinity : max };
  return {
    key: atomType(key),
    value: value && atomType(value),
    ...size,
    immutable: mutable === false || undefined,
    ephemeral,
    later,
  };
}

function tableSchema({ columns, isRoot, maxRows, indexes }: any): TableSchema {
  return { columns: mapValues(columns, columnType), root: isRoot || undefined, maxRows, unique: indexes };
}

test.skipIf(!hasOvn).each([
  ["ovn/ovn-nb", createNorthbound],
  ["ovn/ovn-sb", createSouthbound],
  ["openvswitch/vswitch", createVswitch],
  ["openvswitch/vtep", createVtep],
])("our schema says what the installed %s says", (file, create) => {
  const { name, version, tables } = JSON.parse(readFileSync(`/usr/share/${file}.ovsschema`, "utf8"));
  // What we take from later releases.
  if (name === "OVN_Northbound") {
    tables.ACL.columns.action.type.key.enum[1].push("pass");
    tables.ACL.columns.tier = { type: { key: { type: "integer", minInteger: 0, maxInteger: 3 } }, later: true };
  }
  if (tables.Logical_Flow) tables.Logical_Flow.columns.table_id.type.key.maxInteger = 63;
  const { schema } = create(new Random(1));
  expect({ ...schema, tables: mapValues(schema.tables, (declare) => declare()) }).toEqual({
    name,
    version,
    tables: mapValues(tables, tableSchema),
  });
});
