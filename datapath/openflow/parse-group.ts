/** Reads groups, meters and TLV maps. */
import { ActionScope } from "./action-scope.ts";
import type { TlvMapping } from "../tunnel/tlv-map.ts";
import { type Subfield, subfield } from "./field.ts";
import { type Bucket, type Group, MAX_GROUP_ID, MAX_METER_ID, type Meter } from "./flow.ts";
import { parseBits, parseChoice, parseNumber } from "./literals.ts";
import { parseField, type ParseOptions, parsePort } from "./names.ts";
import { readActions } from "./parse-actions.ts";
import { type Draft, fault, from, items, quote, slice, type Span, unknownKey, wholeText } from "./syntax.ts";
import { parseValue } from "./values.ts";

/** What comes before the first `separator`, and then what follows each. */
function sections(whole: Span, separator: RegExp): Span[] {
  const starts = [...whole.text.matchAll(separator)];
  const rest = starts.map((found, index) => slice(whole, found.index + found[0].length, starts[index + 1]?.index));
  return [slice(whole, 0, starts[0]?.index), ...rest];
}

export function parseGroup(text: string, options: ParseOptions = {}): Group {
  const [head, ...bucketTexts] = sections(wholeText(text), /\bbucket=/g);
  const settings: Draft<Partial<Group>> = {};
  for (const { key, value } of items(head)) {
    if (key.text === "group_id") settings.id = parseNumber(value, "group_id", MAX_GROUP_ID);
    else if (key.text === "type") settings.type = parseGroupType(value);
    else if (key.text === "selection_method") settings.selection = parseChoice(value, key.text, ["hash", "dp_hash"]);
    else if (key.text === "selection_method_param") settings.selectionParameter = parseBits(value, 64, key.text);
    else if (key.text === "fields") settings.hashFields = parseHashFields(value, options);
    else
      throw unknownKey(key, "a group", [
        "group_id",
        "type",
        "selection_method",
        "selection_method_param",
        "fields",
        "bucket",
      ]);
  }
  const { id, type, selection, hashFields } = settings;
  if (id === undefined || !type)
    throw fault(head, "a group needs a group_id and a type", "Start with group_id=1,type=all.");
  if (selection && type !== "select") throw fault(head, "only a select group has a selection_method");
  if (hashFields && selection !== "hash") throw fault(head, "fields needs selection_method=hash");
  if (type === "indirect" && bucketTexts.length !== 1) throw fault(head, "an indirect group has exactly one bucket");
  const ids = new Set<number>();
  const buckets = bucketTexts.map((span, index) => {
    const bucket = parseBucket(span, index, type, options);
    if (ids.has(bucket.id)) throw fault(span, `two buckets have bucket_id ${bucket.id}`);
    ids.add(bucket.id);
    return bucket;
  });
  return { ...settings, id, type, buckets };
}

function parseGroupType(span: Span): Group["type"] {
  return span.text === "fast_failover"
    ? "ff"
    : parseChoice(span, "a group's type", ["all", "select", "indirect", "ff"]);
}

function parseHashFields(list: Span, options: ParseOptions): Subfield[] {
  return [...items(list)].map(({ key, value }) => {
    const field = parseField(key, options);
    if (value.text === "") return subfield(field);
    const digits = parseValue(field, value, options).value.toString(2);
    if (!/^1+0*$/.test(digits)) throw fault(value, "the bits to hash must be next to each other");
    const bits = digits.lastIndexOf("1") + 1;
    return subfield(field, digits.length - bits, bits);
  });
}

/** Its settings come first. The actions follow, with or without `actions=`. */
function parseBucket(list: Span, index: number, type: Group["type"], options: ParseOptions): Bucket {
  const bucket: Draft<Bucket> = { id: index, actions: [], ...(type === "select" && { weight: 1 }) };
  for (const { key, value } of items(list)) {
    if (key.text === "bucket_id") bucket.id = parseNumber(value, key.text, MAX_GROUP_ID);
    else if (key.text === "watch_port") bucket.watchPort = parsePort(value, options);
    else if (key.text === "watch_group") bucket.watchGroup = parseNumber(value, key.text, MAX_GROUP_ID);
    else if (key.text === "weight") {
      if (type !== "select") throw fault(key, "only a select group's buckets have weights");
      bucket.weight = parseNumber(value, key.text, 0xffff);
    } else {
      const actions = from(list, key.text === "actions" ? value : key);
      bucket.actions = readActions(actions, new ActionScope(options, "bucket", undefined));
      break;
    }
  }
  const watches = bucket.watchPort !== undefined || bucket.watchGroup !== undefined;
  if (type === "ff" && !watches) throw fault(list, "a fast failover bucket needs a watch_port or a watch_group");
  if (watches && (type === "all" || type === "indirect"))
    throw fault(list, `the buckets of an ${type} group cannot watch`);
  return bucket;
}

export function parseMeter(text: string): Meter {
  const [head, ...bandTexts] = sections(
    wholeText(text.replace(/\bbands?=/g, (word) => " ".repeat(word.length))),
    /\btype=/g,
  );
  let id: number | undefined;
  const flags = new Set<string>();
  for (const { key, value } of items(head)) {
    if (key.text === "meter") id = parseNumber(value, "a meter", MAX_METER_ID, 1);
    else if (["kbps", "pktps", "burst", "stats"].includes(key.text)) flags.add(key.text);
    else throw unknownKey(key, "a meter", ["meter", "kbps", "pktps", "burst", "stats", "bands"]);
  }
  if (id === undefined || flags.has("kbps") === flags.has("pktps") || bandTexts.length === 0) {
    const hint = "Write meter=1,kbps,band=type=drop,rate=1000.";
    throw fault(head, "a meter needs an ID, one of kbps and pktps, and a band", hint);
  }
  const bands = bandTexts.map((span) => parseBand(span, flags.has("burst")));
  return { id, unit: flags.has("kbps") ? "kbps" : "pktps", bands, ...(flags.has("stats") && { statistics: true }) };
}

function parseBand(list: Span, hasBurst: boolean): Meter["bands"][number] {
  const [type, ...settings] = items(list);
  parseChoice(type?.key ?? list, "a band's type", ["drop"]);
  let rate: number | undefined;
  let burst: number | undefined;
  for (const { key, value } of settings) {
    if (key.text === "rate") rate = parseNumber(value, key.text, 0xffffffff, 1);
    else if (key.text === "burst_size") burst = parseNumber(value, key.text, 0xffffffff);
    else throw unknownKey(key, "a band", ["rate", "burst_size"]);
  }
  if (rate === undefined) throw fault(list, "a band needs a rate");
  if (hasBurst !== (burst !== undefined)) throw fault(list, "the burst flag and burst_size go together");
  return burst === undefined ? { rate } : { rate, burst };
}

export function parseTlvMappings(text: string): TlvMapping[] {
  const whole = wholeText(text);
  return [...text.matchAll(/\{[^{}]*\}[^,\s]*|[^,\s]+/g)].map((found) => {
    const span = slice(whole, found.index, found.index + found[0].length);
    const parts = /^\{class=(\w+), ?type=(\w+), ?len=(\w+)\}->tun_metadata(\d+)$/.exec(span.text);
    if (!parts)
      throw fault(span, `${quote(span)} is not a TLV mapping`, "Write {class=0x102,type=0x80,len=4}->tun_metadata0.");
    const number = (index: number, what: string, max: number): number =>
      parseNumber({ ...span, text: parts[index] }, what, max);
    return {
      optionClass: number(1, "class", 0xffff),
      type: number(2, "type", 0xff),
      length: number(3, "len", 0xff),
      index: number(4, "the field's number", 0xff),
    };
  });
}
