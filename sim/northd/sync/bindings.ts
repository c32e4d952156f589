import type { AnyRow, Values } from "../../../topology/ovsdb/row.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { type DatapathRow, datapathOf, keyLimits } from "../model/datapath.ts";
import { assignKeys } from "./keys.ts";

/** A Port_Binding that should exist. */
export interface WantedBinding {
  readonly row: AnyRow;
  readonly name: string;
  readonly requested: number | undefined;
  readonly values: Values<PortBinding>;
}

const abandoned = new WeakSet<PortBinding>();

/** Real northd runs between two commands, so a port that one deletes has lost its binding when the next adds it again. */
export function noteDeletedPorts({ nb, sb }: Context): void {
  nb.db.subscribe((changes) => {
    for (const change of changes) {
      if (change.kind !== "delete" || change.table !== "Logical_Switch_Port") continue;
      const { name } = change.row;
      const binding = sb.db.find("Port_Binding", "logical_port", name);
      if (binding && !nb.db.find("Logical_Switch_Port", "name", name)) abandoned.add(binding);
    }
  });
}

/** Makes these the datapath's only bindings. */
export function writeBindings(context: Context, output: Output, owner: DatapathRow, wanted: WantedBinding[]): void {
  const { db } = context.sb;
  const datapath = datapathOf(context, owner)?.binding;
  if (!datapath) return;
  const unused = new Set(db.referrers(datapath, "Port_Binding", "datapath"));
  const claims = wanted.map(({ row, name, requested }) => {
    const existing = db.find("Port_Binding", "logical_port", name);
    return {
      row,
      name,
      requested,
      existing,
      current: existing?.datapath === datapath ? existing.tunnel_key : undefined,
    };
  });
  assignKeys(context, claims, 1, keyLimits(context).port).forEach((key, index) => {
    if (!key) return;
    const { row, name, existing } = claims[index];
    const { values } = wanted[index];
    // A chassis's claim was on the former port, or on one of the former type.
    const isReplaced = existing !== undefined && (existing.type !== values.type || abandoned.has(existing));
    if (existing && !isReplaced) unused.delete(existing);
    const placed = {
      logical_port: name,
      datapath,
      tunnel_key: key,
      up: existing?.up === true && !isReplaced,
      ...values,
    };
    if (isReplaced) db.delete(existing);
    output.put("Port_Binding", isReplaced ? undefined : existing, placed, row);
  });
  for (const binding of unused) db.delete(binding);
}
