import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type { Counter } from "../../../datapath/bridge/counter.ts";
import type { GroupEntry } from "../../../datapath/bridge/tables/group-table.ts";
import { allActions } from "../../../datapath/bridge/tables/flow-filter.ts";
import { type Bucket, type Group, MAX_GROUP_ID } from "../../../datapath/openflow/flow.ts";
import { restorer } from "./flow-mods.ts";
import type { Change, Listing, Request } from "./request.ts";
import { actionBits } from "./switch-features.ts";
import { Cursor, duration, type Parts, sized, u32, u64, zeros } from "./wire/bytes.ts";
import { OpenFlowError } from "./wire/errors.ts";
import { GROUP_TYPES, groupBytes, hasBucketIds, readGroup } from "./wire/group.ts";

const Command = { add: 0, modify: 1, delete: 2, insertBuckets: 3, removeBuckets: 5, addOrModify: 0x8000 };
const BucketId = { first: 0xffff_fffd, last: 0xffff_fffe, all: 0xffff_ffff };
const ALL_GROUPS = 0xffff_fffc;
/** Weights, liveness and chaining. */
const GROUP_CAPABILITIES = 0x7;

function existing(bridge: Bridge, id: number): Group {
  const group = bridge.groups.get(id);
  if (group) return group;
  throw new OpenFlowError("unknownGroup", `there is no group ${id}`);
}

function put({ groups }: Bridge, group: Group, undo: (() => void)[] | undefined): void {
  const old = groups.get(group.id);
  undo?.push(() => (old ? groups.modify(old) : groups.delete(group.id)));
  if (old) groups.modify(group);
  else groups.add(group);
}

function remove(bridge: Bridge, id: number, undo: (() => void)[] | undefined): void {
  for (const { group } of chosen(bridge, id)) {
    undo?.push(restorer(bridge, { outGroup: group.id }), () => bridge.groups.add(group));
    bridge.groups.delete(group.id);
  }
}

function placeOf({ id, buckets }: Group, bucketId: number): number {
  const place = buckets.findIndex((bucket) => bucket.id === bucketId);
  if (place >= 0) return place;
  throw new OpenFlowError("unknownBucket", `group ${id} has no bucket ${bucketId}`);
}

function withBuckets(group: Group, added: readonly Bucket[], before: number): Group {
  const { buckets } = group;
  const taken = new Set(buckets.map(({ id }) => id));
  const twin = added.find(({ id }) => taken.has(id));
  if (twin) throw new OpenFlowError("bucketExists", `group ${group.id} already has a bucket ${twin.id}`);
  const place = before === BucketId.first ? 0 : before === BucketId.last ? buckets.length : placeOf(group, before);
  return { ...group, buckets: buckets.toSpliced(place, 0, ...added) };
}

function withoutBucket(group: Group, id: number): Group {
  if (id === BucketId.all) return { ...group, buckets: [] };
  const place = id === BucketId.first ? 0 : id === BucketId.last ? -1 : placeOf(group, id);
  return { ...group, buckets: group.buckets.toSpliced(place, 1) };
}

export function readGroupMod(request: Request): Change {
  const { bridge, body, version } = request;
  const [command, type, id] = [body.u16(), GROUP_TYPES.at(body.u8()), body.skip(1).u32()];
  const [length, bucketId] = hasBucketIds(version) ? [body.u16(), body.skip(2).u32()] : [body.remaining, BucketId.all];
  const [buckets, properties] = [body.bytes(length), body.bytes()];
  const read = (as: Group["type"]): Group => readGroup(id, as, new Cursor(buckets), new Cursor(properties), request);
  if (command === Command.delete) return (undo) => remove(bridge, id, undo);
  if (command === Command.removeBuckets)
    return (undo) => put(bridge, withoutBucket(existing(bridge, id), bucketId), undo);
  if (command === Command.insertBuckets) {
    return (undo) => {
      const group = existing(bridge, id);
      put(bridge, withBuckets(group, read(group.type).buckets, bucketId), undo);
    };
  }
  if (command > Command.modify && command !== Command.addOrModify) {
    throw new OpenFlowError("badGroupCommand", `there is no command ${command}`);
  }
  if (!type) throw new OpenFlowError("invalidGroup", "the group's type is unknown");
  const group = read(type);
  return (undo) => {
    if (command === Command.modify) existing(bridge, id);
    if (command === Command.add && bridge.groups.get(id)) throw new OpenFlowError("groupExists", `group ${id} exists`);
    put(bridge, group, undo);
  };
}

function chosen({ groups }: Bridge, id: number): GroupEntry[] {
  return groups.list().filter(({ group }) => id === ALL_GROUPS || group.id === id);
}

export function countsOf({ packets, bytes }: Counter): Parts {
  return [u64(packets), u64(bytes)];
}

export const listGroups: Listing = ({ bridge, body, version }) =>
  chosen(bridge, hasBucketIds(version) ? body.u32() : ALL_GROUPS).map(({ group }) => groupBytes(group, version));

export const listGroupStatistics: Listing = ({ bridge, body }) => {
  const entries = chosen(bridge, body.u32());
  const users = countUsers(bridge, "group");
  return entries.map((entry) => {
    const { group, created, buckets } = entry;
    const age = duration(bridge.switch.clock.now - created);
    const references = [u32(users.get(group.id) ?? 0), zeros(4)];
    return sized(0, zeros(4), u32(group.id), references, countsOf(entry), age, buckets.map(countsOf));
  });
};

export const listGroupFeatures: Listing = ({ version }) => [
  [
    [u32(2 ** GROUP_TYPES.length - 1), u32(GROUP_CAPABILITIES)],
    GROUP_TYPES.map(() => u32(MAX_GROUP_ID)),
    GROUP_TYPES.map(() => u32(actionBits(version))),
  ],
];

/** How many flows use each group, or each meter. */
export function countUsers({ flows }: Bridge, type: "group" | "meter"): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { flow } of flows.list()) {
    const ids = allActions(flow.actions).flatMap((action) => (action.type === type ? action.id : []));
    for (const id of new Set(ids)) counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  return counts;
}
