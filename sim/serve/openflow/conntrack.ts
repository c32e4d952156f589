import type { Request } from "./request.ts";
import { OpenFlowError } from "./wire/errors.ts";

const ZONE_PROPERTY = 2;

/** Forgets the connections of one zone, or of all. */
export function flushConnections({ type, body, bridge }: Request): void {
  const { conntrack } = bridge.switch;
  if (type === "flushZone") return conntrack.flush(body.skip(6).u16());
  const protocol = body.part(8).u8();
  const properties = new Map(body.items());
  if (protocol !== 0 || [...properties.keys()].some((property) => property !== ZONE_PROPERTY)) {
    throw new OpenFlowError("notPermitted", "connections can be flushed by zone, but not by their addresses");
  }
  conntrack.flush(properties.get(ZONE_PROPERTY)?.u16());
}
