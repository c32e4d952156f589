/** Groups. OpenFlow 1.5 gave buckets IDs and properties, and Nicira's messages for 1.0 use that form too. */
import { ReservedPort } from "../../../../datapath/openflow/action.ts";
import { subfieldMask } from "../../../../datapath/openflow/field.ts";
import type { Bucket, Group } from "../../../../datapath/openflow/flow.ts";
import { hex } from "../../../../datapath/openflow/literals.ts";
import { parseGroup } from "../../../../datapath/openflow/parse-group.ts";
import { commaList } from "../../../../datapath/openflow/syntax.ts";
import { ones } from "../../../../datapath/packet/address.ts";
import {
  type Cursor,
  fixedText,
  join,
  type Parts,
  property,
  sized,
  u8,
  u16,
  u32,
  u64,
  widenPort,
  zeros,
} from "./bytes.ts";
import { checked } from "./checked.ts";
import { OpenFlowError } from "./errors.ts";
import { type Dialect, entryBytes, fieldOf, readHeader, readValueText } from "./oxm.ts";
import { EXPERIMENTER, NONE, Version } from "./protocol.ts";
import { readActionTexts } from "./read-actions.ts";
import { actionsBytes } from "./write-actions.ts";

export const GROUP_TYPES = ["all", "select", "indirect", "ff"] as const;

const BucketProperty = { weight: 0, watchPort: 1, watchGroup: 2 };
/** Netronome's extension says how a select group chooses. */
const NETRONOME = 0x154d;
const SELECTION_METHOD = 1;

export function hasBucketIds(version: number): boolean {
  return version === Version.of10 || version >= Version.of15;
}

function readBucketText(body: Cursor, index: number, type: Group["type"], dialect: Dialect): string {
  const given = { id: index, weight: 1, port: undefined as number | undefined, group: NONE };
  let actions = body;
  if (hasBucketIds(dialect.version)) {
    const length = body.u16();
    given.id = body.u32();
    actions = body.part(length);
    for (const [name, value] of body.items()) {
      if (name === BucketProperty.weight) given.weight = value.u16();
      else if (name === BucketProperty.watchPort) given.port = value.optionalPort(Version.of15);
      else if (name === BucketProperty.watchGroup) given.group = value.u32();
    }
  } else [given.weight, given.port, given.group] = [body.u16(), body.optionalPort(Version.of13), body.part(8).u32()];
  const mayWatch = type === "select" || type === "ff";
  return commaList(
    `bucket=bucket_id:${given.id}`,
    type === "select" && `weight:${given.weight}`,
    mayWatch && given.port !== undefined && `watch_port:${given.port}`,
    mayWatch && given.group !== NONE && `watch_group:${given.group}`,
    `actions=${readActionTexts(actions, dialect).join(",")}`,
  );
}

function readSelectionText(body: Cursor, dialect: Dialect): string {
  const method = body.skip(12).bytes(16).toString("latin1").replace(/\0.*/s, "");
  if (method !== "hash" && method !== "dp_hash") throw new OpenFlowError("invalidGroup", "unknown selection method");
  const parameter = body.wide(8);
  const hashed: string[] = [];
  while (body.remaining > 0) {
    const header = readHeader(body);
    const field = fieldOf(header, dialect);
    // The bits to hash are sent as a value, and may have more ones than the field has bits.
    hashed.push(`${field.name}=${readValueText(body, header, { ...field, bits: 8 * header.size })}`);
  }
  const list = hashed.map((item) => item.replace(/=(?:0x)?(?:[f:]+|(?:255\.?){4})(?:\/.*)?$/, "")).join(",");
  return commaList(`selection_method=${method},selection_method_param=${hex(parameter)}`, list && `fields(${list})`);
}

/** `buckets` is their list, and `properties` the rest of the message. */
export function readGroup(
  id: number,
  type: Group["type"],
  buckets: Cursor,
  properties: Cursor,
  dialect: Dialect,
): Group {
  const texts = [`group_id=${id},type=${type}`];
  for (const [name, body] of properties.items())
    if (name === EXPERIMENTER) texts.push(readSelectionText(body, dialect));
  for (let index = 0; buckets.remaining > 0; index++) {
    texts.push(readBucketText(buckets.part(buckets.u16() - 2), index, type, dialect));
  }
  const options = { tlvMap: dialect.tlvMap, openFlow10: dialect.version === Version.of10 };
  return checked("invalidGroup", () => parseGroup(texts.join(","), options));
}

function bucketBytes(bucket: Bucket, { type }: Group, version: number): Parts {
  const { id, weight = 1, watchPort = ReservedPort.none, watchGroup = NONE } = bucket;
  const actions = actionsBytes(bucket.actions, version);
  const [share, port, group] = [u16(type === "select" ? weight : 0), u32(widenPort(watchPort)), u32(watchGroup)];
  if (!hasBucketIds(version)) return sized(0, zeros(2), share, port, group, zeros(4), actions);
  return sized(0, zeros(2), u16(actions.length), u32(id), actions, [
    type === "select" ? property(BucketProperty.weight, share, zeros(2)) : [],
    bucket.watchPort === undefined ? [] : property(BucketProperty.watchPort, port),
    bucket.watchGroup === undefined ? [] : property(BucketProperty.watchGroup, group),
  ]);
}

function selectionBytes({ selection, selectionParameter = 0n, hashFields = [] }: Group, version: number): Parts {
  if (!selection) return [];
  const hashed = hashFields.map((sub) =>
    entryBytes(sub.field, { value: subfieldMask(sub), mask: ones(sub.field.bits) }, version),
  );
  const head = [u32(NETRONOME), u32(SELECTION_METHOD), zeros(4)];
  return property(EXPERIMENTER, head, fixedText(selection, 16), u64(selectionParameter), hashed);
}

export function groupBytes(group: Group, version: number): Parts {
  const head = [zeros(2), u8(GROUP_TYPES.indexOf(group.type)), zeros(1), u32(group.id)];
  const buckets = join(group.buckets.map((bucket) => bucketBytes(bucket, group, version)));
  if (!hasBucketIds(version)) return sized(0, head, buckets);
  return sized(0, head, u16(buckets.length), zeros(6), buckets, selectionBytes(group, version));
}
