/** Ports, tables, fields and subfields by name. */
import type { Warn } from "../base/errors.ts";
import { didYouMean } from "../base/suggest.ts";
import type { TlvMap } from "../tunnel/tlv-map.ts";
import { ReservedPort } from "./action.ts";
import { type Field, type Subfield, subfield } from "./field.ts";
import { fieldByName, fieldNames, fields, tunMetadata } from "./fields.ts";
import { TABLE_COUNT } from "./flow.ts";
import { parseNumber } from "./literals.ts";
import { fault, NotSimulated, quote, slice, type Span } from "./syntax.ts";

/** What one bridge calls things. Without it, ports and tables are numbers and only OVN's Geneve option is mapped. */
export interface Names {
  readonly tlvMap?: TlvMap;
  portName?(port: number): string | undefined;
  portNumber?(name: string): number | undefined;
  /** For suggestions. */
  portNames?(): Iterable<string>;
  readonly tableNames?: ReadonlyMap<number, string>;
}

export interface ParseOptions extends Names {
  readonly warn?: Warn;
  /** Gives mod_vlan_vid and mod_vlan_pcp their OpenFlow 1.0 meaning: add a tag only to a packet that has none. */
  readonly openFlow10?: boolean;
  /** The text is what a switch printed. A controller can install actions without the prerequisites that ovs-ofctl asks for. */
  readonly isDumped?: boolean;
}

export const FIRST_RESERVED_PORT = 0xff00;
/** From OpenFlow 1.1 on, port numbers have 32 bits and the reserved ones are this much higher. */
const WIDE_PORT_OFFSET = 0xffff0000;

const RESERVED_PORTS: ReadonlyMap<string, number> = new Map([
  ["UNSET", ReservedPort.unset],
  ["IN_PORT", ReservedPort.inPort],
  ["TABLE", ReservedPort.table],
  ["NORMAL", ReservedPort.normal],
  ["FLOOD", ReservedPort.flood],
  ["ALL", ReservedPort.all],
  ["CONTROLLER", ReservedPort.controller],
  ["LOCAL", ReservedPort.local],
  ["ANY", ReservedPort.none],
  ["NONE", ReservedPort.none],
]);

export function unquote({ text }: Span): string {
  if (!text.startsWith('"')) return text;
  try {
    return String(JSON.parse(text));
  } catch {
    return text;
  }
}

export function isReservedPortName(name: string): boolean {
  return RESERVED_PORTS.has(name.toUpperCase());
}

function formatName(name: string): string {
  return /^[a-z][a-z0-9]*$/i.test(name) && !isReservedPortName(name) ? name : JSON.stringify(name);
}

export function findPort(span: Span, names: Names): number | undefined {
  if (!/^\d+$/.test(span.text)) return RESERVED_PORTS.get(span.text.toUpperCase()) ?? names.portNumber?.(unquote(span));
  const port = Number(span.text);
  if (port <= ReservedPort.none) return port;
  if (port >= WIDE_PORT_OFFSET + FIRST_RESERVED_PORT && port <= 0xffffffff) return port - WIDE_PORT_OFFSET;
  throw fault(span, `port number ${quote(span)} is too large`, `Ports are numbered up to ${FIRST_RESERVED_PORT - 1}.`);
}

export function parsePort(span: Span, names: Names): number {
  const port = findPort(span, names);
  if (port !== undefined) return port;
  const name = unquote(span);
  const hint = didYouMean(name, [...(names.portNames?.() ?? []), ...RESERVED_PORTS.keys()]);
  throw fault(span, `the bridge has no port ${quote({ ...span, text: name })}`, hint);
}

export function formatPort(port: number, names: Names = {}): string {
  if (port >= FIRST_RESERVED_PORT) for (const [name, number] of RESERVED_PORTS) if (number === port) return name;
  const name = names.portName?.(port);
  return name === undefined ? String(port) : formatName(name);
}

export function parseTable(span: Span, names: Names): number {
  if (/^\d*$/.test(span.text)) return parseNumber(span, "a table", TABLE_COUNT - 1);
  const name = unquote(span);
  for (const [table, candidate] of names.tableNames ?? []) if (candidate === name) return table;
  const naming =
    "Name it with vsctl: -- --id=@t create Flow_Table name=NAME -- set Bridge BRIDGE flow_tables:NUMBER=@t";
  const hint = didYouMean(name, names.tableNames?.values() ?? []) ?? naming;
  throw fault(span, `the bridge has no table named ${quote({ ...span, text: name })}`, hint);
}

export function formatTable(table: number, names: Names): string {
  const name = names.tableNames?.get(table);
  return name === undefined ? String(table) : formatName(name);
}

const UNSIMULATED_FIELDS = /^(?:mpls_|nsh_|ns[pi]$|nshc\d|tun_erspan_|tun_gtpu_|nd_reserved|nd_options_type|recirc_id)/;

export function findField(span: Span, { tlvMap }: Names): Field | undefined {
  const field = fieldByName(span.text);
  if (field) return field;
  if (UNSIMULATED_FIELDS.test(span.text))
    throw new NotSimulated(span, "field", `field ${quote(span)} is not simulated`);
  const digits = /^(?:tun_metadata|NXM_NX_TUN_METADATA)(\d\d?)$/.exec(span.text)?.[1];
  if (digits === undefined) return undefined;
  const index = Number(digits);
  const slot = tlvMap?.slot(index);
  if (slot || (!tlvMap && index === 0)) return tunMetadata(index, slot);
  const hint = `Map it first: add-tlv-map BRIDGE '{class=0x102,type=0x80,len=4}->tun_metadata${index}'`;
  throw new NotSimulated(span, "field", `tun_metadata${index} is not mapped to a Geneve option`, hint);
}

export function parseField(span: Span, names: Names): Field {
  const field = findField(span, names);
  if (!field)
    throw new NotSimulated(span, "field", `unknown field ${quote(span)}`, didYouMean(span.text, fieldNames().keys()));
  return field;
}

/** The name in `FIELD[...]`. */
export function fieldPart(span: Span): Span {
  const bracket = span.text.indexOf("[");
  return bracket < 0 ? span : slice(span, 0, bracket);
}

/** A value of vlan_vid includes the bit that says there is a tag. Its subfields do not. */
function addressableBits(field: Field): number {
  return field === fields.vlan_vid ? field.bits - 1 : field.bits;
}

/** Reads `FIELD`, `FIELD[]`, `FIELD[BIT]` or `FIELD[FIRST..LAST]`. */
export function parseSubfield(span: Span, names: Names): Subfield {
  const name = fieldPart(span);
  const field = parseField(name, names);
  const range = slice(span, name.text.length);
  const width = addressableBits(field);
  if (range.text === "" || range.text === "[]") return subfield(field, 0, width);
  const ends = /^\[(\d{1,4})(?:\.\.(\d{1,4}))?\]$/.exec(range.text);
  if (!ends) throw fault(range, `${quote(range)} is not a range of bits`, "Write [], [BIT] or [FIRST..LAST].");
  const [first, last] = [Number(ends[1]), Number(ends[2] ?? ends[1])];
  if (first > last) throw fault(range, `bit ${first} comes after bit ${last}`, `Write [${last}..${first}].`);
  if (last >= width) throw fault(range, `${field.name} has only bits 0 to ${width - 1}`);
  return subfield(field, first, last - first + 1);
}

export function formatSubfield({ field, offset, bits }: Subfield): string {
  const range =
    offset === 0 && bits === addressableBits(field) ? "" : bits === 1 ? offset : `${offset}..${offset + bits - 1}`;
  return `${field.wireNames[0] ?? field.name}[${range}]`;
}
