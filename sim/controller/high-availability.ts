import type { Chassis, HaChassisGroup } from "../../topology/ovsdb/schemas/southbound.ts";

/** A group's registered chassis, the most preferred first. A tie goes to the later name. */
export function byPreference(group: HaChassisGroup | undefined): Chassis[] {
  const members = group?.ha_chassis.flatMap(({ chassis, priority }) => (chassis ? [{ chassis, priority }] : [])) ?? [];
  members.sort((a, b) => b.priority - a.priority || (a.chassis.name < b.chassis.name ? 1 : -1));
  return members.map(({ chassis }) => chassis);
}

/** Whether `self` should host the group's ports, given the chassis that BFD says it can reach. */
export function isActive(group: HaChassisGroup | undefined, self: Chassis, reachable: ReadonlySet<string>): boolean {
  const members = byPreference(group);
  if (members.length === 1) return members[0] === self;
  // A chassis that reaches nobody takes itself to be the one that is cut off.
  if (reachable.size === 0) return false;
  return members.find((member) => member === self || reachable.has(member.name)) === self;
}

/** Members of a group watch each other. They and the chassis that send traffic to the group watch each other too. */
export function bfdPeersByChassis(groups: Iterable<HaChassisGroup>): Map<string, Set<string>> {
  const peers = new Map<string, Set<string>>();
  const watch = (from: Chassis, to: Chassis): void => {
    if (from !== to) peers.set(from.name, (peers.get(from.name) ?? new Set<string>()).add(to.name));
  };
  for (const group of groups) {
    if (group.ha_chassis.length < 2) continue;
    const members = byPreference(group);
    for (const member of members) {
      for (const other of [...members, ...group.ref_chassis]) {
        watch(member, other);
        watch(other, member);
      }
    }
  }
  return peers;
}
