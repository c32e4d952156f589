import type { Bucket, Group } from "../../openflow/flow.ts";
import type { Bridge } from "../bridge.ts";
import { drops } from "../drops.ts";
import { MAX_WATCHED_GROUPS } from "../limits.ts";
import type { GroupEntry } from "../tables/group-table.ts";
import { actionsOfSet } from "./action-set.ts";
import { choose, hashConnection, hashSubfields } from "./hash.ts";
import { isWithinLimits } from "./tables.ts";
import type { Translation } from "./translation.ts";

export function group(pass: Translation, id: number): void {
  if (!isWithinLimits(pass)) return;
  const entry = pass.bridge.groups.entry(id);
  if (!entry) return pass.drop(drops.noSuchGroup(id));
  pass.decision.counters.push(entry);
  const chosen = chooseBuckets(pass, entry.group);
  if (chosen.length === 0) return pass.drop(drops.noLiveBucket(id));
  pass.decision.work += chosen.length;
  pass.expand(chosen.map((index) => ({ type: "bucket", group: entry, index })));
}

/** A bucket is an action set, and works on its own copy of the packet. */
export function bucket(pass: Translation, entry: GroupEntry, index: number): void {
  const { table, entry: flow, depth, trace } = pass.call;
  const { id, actions } = entry.group.buckets[index];
  pass.decision.counters.push(entry.buckets[index]);
  pass.openScope("bucket");
  const node = trace?.add({ kind: "group", place: pass.bridge.place, id: entry.group.id, bucket: id });
  pass.enter(actionsOfSet(actions), table, flow, depth + 1, node);
}

/** Their indexes. */
function chooseBuckets(pass: Translation, chooser: Group): number[] {
  const { type, buckets } = chooser;
  const all = [...buckets.keys()];
  if (type === "all" || type === "indirect") return all;
  const live = all.filter((index) => isLive(pass.bridge, buckets[index], new Set()));
  if (type === "ff" || live.length < 2) return live.slice(0, 1);
  const chosen = choose(
    hashFor(pass, chooser),
    live,
    (index) => buckets[index].id,
    (index) => buckets[index].weight ?? 1,
  );
  return chosen === undefined ? [] : [chosen];
}

function hashFor({ working, bridge }: Translation, { hashFields, selectionParameter = 0n }: Group): number {
  const seed = bridge.switch.random.seed ^ Number(BigInt.asIntN(32, selectionParameter));
  return hashFields?.length ? hashSubfields(working, hashFields, seed) : hashConnection(working, seed);
}

/** A bucket that watches nothing is live. Groups may watch each other in a ring, so each is asked only once. */
function isLive(bridge: Bridge, { watchPort, watchGroup }: Bucket, asked: Set<number>): boolean {
  if (watchPort === undefined && watchGroup === undefined) return true;
  if (watchPort !== undefined && bridge.ports.get(watchPort)?.live) return true;
  if (watchGroup === undefined || asked.has(watchGroup) || asked.size >= MAX_WATCHED_GROUPS) return false;
  asked.add(watchGroup);
  return bridge.groups.entry(watchGroup)?.group.buckets.some((other) => isLive(bridge, other, asked)) ?? false;
}
