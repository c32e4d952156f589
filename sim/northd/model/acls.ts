import type { Acl, LogicalSwitch, PortGroup } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived, sameContent, sameItems } from "../engine/context.ts";
import { vipsOn } from "./load-balancer.ts";
import { switchOf } from "./switch.ts";

export type AclOwner = LogicalSwitch | PortGroup;

/** What decides the shape of a switch's ACL stages. */
export interface Filtering {
  readonly hasAcls: boolean;
  readonly hasStatefulAcl: boolean;
  readonly hasVips: boolean;
  /** Whether connections are tracked, for either reason. Every ACL on the switch then behaves statefully. */
  readonly tracks: boolean;
}

export const aclsOf = derived(({ nb }, owner: AclOwner): readonly Acl[] => nb.watchAll(nb.get(owner, "acls")));

/** The switch itself, and each port group with a port on it. A group's ACLs apply to the whole of such a switch. */
export const aclOwnersOf = derived((context, row: LogicalSwitch): readonly AclOwner[] => {
  const groups = switchOf(context, row).ports.flatMap((port) => context.nb.findAll("Port_Group", "ports", port));
  return [row, ...new Set(groups)];
}, sameItems);

export const filteringOf = derived((context, row: LogicalSwitch): Filtering => {
  const lists = aclOwnersOf(context, row).map((owner) => aclsOf(context, owner));
  const hasStatefulAcl = lists.some((acls) => acls.some(({ action }) => action === "allow-related"));
  const hasVips = vipsOn(context, row).length > 0;
  return { hasAcls: lists.some((acls) => acls.length > 0), hasStatefulAcl, hasVips, tracks: hasStatefulAcl || hasVips };
}, sameContent);

/** The southbound meter on an ACL's log. A fair meter is copied for each ACL, so that none can starve the others. */
export function logMeterName({ nb }: Context, acl: Acl): string | undefined {
  const meter = acl.meter === undefined ? undefined : nb.find("Meter", "name", acl.meter);
  return meter && nb.get(meter, "fair") ? `${acl.meter}__${acl._uuid}` : acl.meter;
}
