import type { LogicalRouter, LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { derived, derivedOnce, sameContent } from "../engine/context.ts";

export type DatapathRow = LogicalSwitch | LogicalRouter;

/** The key in a binding's `external_ids` that holds the northbound row's UUID. */
export function ownerKey(row: DatapathRow): string {
  return row._table === "Logical_Switch" ? "logical-switch" : "logical-router";
}

export interface Datapath {
  readonly binding: DatapathBinding;
  readonly key: number;
}

export const datapathOf = derived(({ sb }, row: DatapathRow): Datapath | undefined => {
  const binding = sb
    .findAll("Datapath_Binding", "external_ids", row._uuid)
    .find(({ external_ids: ids }) => ids.get(ownerKey(row)) === row._uuid);
  return binding && { binding, key: sb.get(binding, "tunnel_key") };
}, sameContent);

/** The largest tunnel keys. VXLAN has only 24 bits for both, so one chassis that uses it limits everybody. */
export const keyLimits = derivedOnce(
  ({ sb }) =>
    sb.find("Encap", "type", "vxlan") ? { datapath: 0xfff, port: 0x7ff } : { datapath: 0xff_0000, port: 0x7fff },
  sameContent,
);
