/** The packet at a stop: headers and registers by meaning, or the bytes of a frame on a wire. */
import { Snapshot } from "../../../datapath/bridge/snapshot.ts";
import { frameFields } from "../../../datapath/packet/describe.ts";
import { formatTcpFlags } from "../../../datapath/packet/headers/transport.ts";
import { CtState, type Key, newKey, Word } from "../../../datapath/packet/key.ts";
import { IpProto } from "../../../datapath/packet/protocols.ts";
import { headerChanges, netChanges } from "../../trace/changes.ts";
import { registerChanges } from "../../trace/registers.ts";
import type { Change } from "../../trace/model.ts";
import type { Line, Span } from "../../trace/terminal.ts";
import { type Happening, keyOf, type Stop } from "../model/journey.ts";
import type { Place } from "../model/place.ts";
import { widthOf } from "../screen/text.ts";
import { registerSlices } from "./glossary.ts";

const NAME_WIDTH = 9;
const BYTES_PER_ROW = 16;

export function heading(text: string, ...rest: Span[]): Line[] {
  return [[], [["strong", text], ...rest]];
}

function changesIn(place: Place, { first, last }: Stop): Change[] {
  const moments = place.moments.slice(first, last + 1);
  return netChanges(moments.flatMap(({ what }) => ("changes" in what ? what.changes : [])));
}

/** The names of the bits that are set in a register in which northd keeps flags. */
function flagsIn({ field, after }: Change, place: Place): string | undefined {
  const kind = place.moment?.leg?.datapath?.kind;
  if (!kind || !place.session.scenario.usesNorthd || field !== (kind === "switch" ? "reg0" : "reg9")) return undefined;
  const isSet = (slice: string): boolean => {
    const [, name, bit] = /^(\w+)\[(\d+)\]$/.exec(slice) ?? [];
    return name === field && ((Number(after) >>> Number(bit)) & 1) === 1;
  };
  const set = registerSlices(kind).filter(([slice]) => isSet(slice));
  return set.map(([, meaning]) => meaning).join(", ") || undefined;
}

/** Such as `reg15 = outport db1`. */
function fieldLines(change: Change, isChanged: boolean, place: Place, nameWidth: number, room: number): Line[] {
  const { field, meaning, before, after } = change;
  const flags = flagsIn(change, place);
  const value = `${meaning === undefined ? "" : `${meaning} `}${after}`;
  const name = `${field.padEnd(nameWidth)} = `;
  const line: Line = isChanged ? [["changed", `• ${name}${value}`]] : ["  ", ["faint", name], value];
  const remarks = [...(flags === undefined ? [] : [flags]), ...(isChanged ? [`was ${before}`] : [])];
  const whole: Line = [...line, ["faint", remarks.map((remark) => `  ${remark}`).join("")]];
  if (widthOf(whole) <= room) return [whole];
  return [line, ...remarks.map((remark): Line => [["faint", " ".repeat(2 + name.length) + remark]])];
}

export function changeLines(place: Place, stop: Stop, width: number): Line[] {
  return changesIn(place, stop).flatMap((change) => fieldLines(change, true, place, 0, width));
}

function fact(field: string, after: string): Change {
  return { field, kind: "header", before: after, after };
}

function conntrackFacts(key: Key): Change[] {
  if (key[Word.ctState] === 0) return [];
  const states = Object.entries(CtState).flatMap(([name, bit]) => (key[Word.ctState] & bit ? name : []));
  const mark = key[Word.ctMark] === 0 ? [] : [fact("ct_mark", `0x${(key[Word.ctMark] >>> 0).toString(16)}`)];
  return [fact("ct_state", states.join("|")), fact("ct_zone", String(key[Word.ctZone])), ...mark];
}

function keyLines(key: Key, place: Place, stop: Stop, width: number): Line[] {
  const changes = changesIn(place, stop);
  const section = (title: string, found: readonly Change[], kind?: Change["kind"]): Line[] => {
    const changed = changes.filter((change) => change.kind === kind);
    const fields = new Map([...found, ...changed].map((change) => [change.field, change]));
    const ordered = [...fields.values()];
    if (kind === "register") ordered.sort((a, b) => a.field.localeCompare(b.field, "en", { numeric: true }));
    const lines = ordered.flatMap((change) => fieldLines(change, changed.includes(change), place, NAME_WIDTH, width));
    return lines.length === 0 ? [] : [...heading(title), ...lines];
  };
  const names = place.moments[stop.first].leg?.datapath && place.names;
  const flags = key[Word.ipProto] === IpProto.tcp ? [fact("tcp.flags", formatTcpFlags(key[Word.tcpFlags]))] : [];
  return [
    ...section("Headers", [...headerChanges(newKey(), key), ...flags], "header"),
    ...section("Registers", registerChanges(new Snapshot(newKey()), new Snapshot(key), names), "register"),
    ...section("Connection", conntrackFacts(key)),
  ].slice(1);
}

function hexOf(what: Happening): string | undefined {
  if (what.kind === "sent") return what.packet.hex;
  if (what.kind === "tunnel") return what.hex;
  return what.kind === "end" && what.disposition.kind === "delivered" ? what.disposition.hex : undefined;
}

function frameLines(hex: string, width: number): Line[] {
  const bytes = Buffer.from(hex, "hex");
  const fields = frameFields(bytes).filter(({ name }) => !name.endsWith("payload"));
  const nameWidth = Math.max(0, ...fields.map(({ name }) => name.length));
  const perRow = width >= 46 ? BYTES_PER_ROW : BYTES_PER_ROW / 2;
  const rows = (hex.match(new RegExp(`.{1,${2 * perRow}}`, "g")) ?? []).map((digits, row): Line => {
    const offset = (row * perRow).toString(16).padStart(4, "0");
    return [["faint", `  ${offset} `], digits.replace(/.{4}(?=.)/g, "$& ")];
  });
  return [
    [
      ["strong", "On the wire"],
      ["faint", `  ${bytes.length} bytes`],
    ],
    ...rows,
    ...heading("Fields"),
    ...fields.map(({ name, value }): Line => ["  ", ["faint", `${name.padEnd(nameWidth)} = `], value]),
  ];
}

export function packetLines(place: Place, stop: Stop, width: number): Line[] {
  const hex = hexOf(place.moments[stop.first].what);
  if (hex !== undefined) return frameLines(hex, width);
  const sightings = place.moments.slice(0, stop.first + 1).map(({ what }) => keyOf(what));
  const key = sightings.findLast((found) => found);
  return key ? keyLines(key, place, stop, width) : frameLines(place.packet?.hex ?? "", width);
}
