/** Prints flows, groups and meters as `ovs-ofctl -O OpenFlow15` dumps them. */
import { isWholeField, type Subfield, subfieldMask } from "./field.ts";
import { type Bucket, DEFAULT_PRIORITY, type Flow, type Group, type Meter } from "./flow.ts";
import { formatActions } from "./format-actions.ts";
import { formatMatch } from "./format-match.ts";
import { paddedHex } from "./literals.ts";
import { formatPort, formatTable, type Names } from "./names.ts";
import { commaList } from "./syntax.ts";
import { formatValue } from "./values.ts";

/** Times are in milliseconds. */
interface FlowStatistics {
  readonly duration: number;
  readonly idle: number;
  readonly packets: number;
  readonly bytes: number;
}

export function formatDuration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  return `${Number.isInteger(seconds) ? seconds : seconds.toFixed(3)}s`;
}

export function formatFlow(flow: Flow, names: Names = {}, statistics?: FlowStatistics): string {
  const priority = flow.priority !== DEFAULT_PRIORITY && `priority=${flow.priority}`;
  const table = formatTable(flow.table, names);
  return [
    (statistics || flow.cookie) && `cookie=${paddedHex(flow.cookie)},`,
    statistics && `duration=${formatDuration(statistics.duration)},`,
    (statistics || table !== "0") && `table=${table},`,
    statistics && `n_packets=${statistics.packets}, n_bytes=${statistics.bytes},`,
    flow.idleTimeout && `idle_timeout=${flow.idleTimeout},`,
    flow.hardTimeout && `hard_timeout=${flow.hardTimeout},`,
    flow.flags?.join(" "),
    flow.importance && `importance=${flow.importance},`,
    statistics && `idle_age=${Math.floor(statistics.idle / 1000)},`,
    commaList(priority, formatMatch(flow.match, names)),
    `actions=${formatActions(flow.actions, names)}`,
  ]
    .filter(Boolean)
    .join(" ");
}

export function formatGroup(group: Group, names: Names = {}): string {
  return commaList(
    `group_id=${group.id},type=${group.type}`,
    group.selection && `selection_method=${group.selection}`,
    group.selectionParameter && `selection_method_param=${group.selectionParameter}`,
    formatHashFields(group.hashFields ?? [], names),
    group.buckets.map((bucket) => formatBucket(bucket, group, names)).join(","),
  );
}

function formatHashFields(subfields: readonly Subfield[], names: Names): string {
  const list = subfields.map((sub) => {
    const { field } = sub;
    if (isWholeField(sub)) return field.name;
    const masks = { value: subfieldMask(sub), mask: subfieldMask({ field, offset: 0, bits: field.bits }) };
    return `${field.name}=${formatValue(field, masks, names)}`;
  });
  return list.length > 1 ? `fields(${list.join(",")})` : list.map((only) => `fields=${only}`).join("");
}

function formatBucket({ id, weight = 1, watchPort, watchGroup, actions }: Bucket, group: Group, names: Names): string {
  return commaList(
    `bucket=bucket_id:${id}`,
    group.type === "select" && weight !== 1 && `weight:${weight}`,
    watchPort !== undefined && `watch_port:${formatPort(watchPort, names)}`,
    watchGroup !== undefined && `watch_group:${watchGroup}`,
    `actions=${formatActions(actions, names)}`,
  );
}

export function formatMeter({ id, unit, bands, statistics }: Meter): string {
  const hasBurst = bands.some(({ burst }) => burst !== undefined);
  const lines = bands.map(({ rate, burst }) => `type=drop rate=${rate}${hasBurst ? ` burst_size=${burst ?? 0}` : ""}`);
  return [`meter=${id} ${unit}${hasBurst ? " burst" : ""}${statistics ? " stats" : ""} bands=`, ...lines].join("\n");
}
