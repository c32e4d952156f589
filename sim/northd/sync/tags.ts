import type { LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { switchOf } from "../model/switch.ts";

const HIGHEST_TAG = 4095;

/** Grants VLAN tags. A container that asks for 0 gets the lowest one that is free in its parent. */
export function assignTags(context: Context, row: LogicalSwitch): void {
  const { db } = context.nb;
  for (const port of switchOf(context, row).ports) {
    const { tag_request: request, parent_name: parent } = port;
    if (request) db.update(port, { tag: request });
    if (request !== 0 || !parent || port.tag !== undefined) continue;
    const siblings = db.findAll("Logical_Switch_Port", "parent_name", parent);
    const taken = new Set(siblings.map((sibling) => sibling.tag_request || sibling.tag));
    let tag = 1;
    while (taken.has(tag)) tag++;
    if (tag <= HIGHEST_TAG) db.update(port, { tag });
    else context.warn({ message: `${parent} has no VLAN tag left for ${port.name}`, source: port._source });
  }
}
