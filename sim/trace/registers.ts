/** Which registers differ between two moments of a packet, and what OVN keeps in them. */
import type { Snapshot } from "../../datapath/bridge/snapshot.ts";
import { formatIpv4 } from "../../datapath/packet/address.ts";
import { hexDigits } from "../../datapath/packet/hex.ts";
import { Word } from "../../datapath/packet/key.ts";
import { EthType } from "../../datapath/packet/protocols.ts";
import { Flag, Register } from "../lflow/layout.ts";
import type { Change } from "./model.ts";
import { type Names, portKeyOf } from "./names.ts";

type Registers = Snapshot["registers"];

/** What OVN keeps in a register. */
interface Use {
  readonly meaning: string;
  readonly show: (value: number, registers: Registers, names: Names) => string;
}

const REGISTER_NAMES = Array.from({ length: 16 }, (_, index) => `reg${index}`);
const FLAGS = Object.entries(Flag);

const hex = (value: number): string => (value === 0 ? "0" : `0x${hexDigits(value)}`);
const decimal: Use["show"] = (value) => `${value >>> 0}`;
const port: Use["show"] = (value, registers, names) =>
  names.port(names.datapathOf(registers), value >>> 0) ?? hex(value);
const routedAddress: Use["show"] = (value, registers) =>
  portKeyOf(registers, "outport") === 0 ? hex(value) : formatIpv4(value);

function flagNames(value: number): string {
  let text = "";
  for (const flag of FLAGS) if ((value >>> flag[1]) & 1) text += text === "" ? flag[0] : `|${flag[0]}`;
  return text || "0";
}

const ROUTE_USES: readonly Use[] = [
  { meaning: "next hop", show: routedAddress },
  { meaning: "router address", show: routedAddress },
];

const USES = new Map<number, Use>([
  [Register.flags, { meaning: "flags", show: flagNames }],
  [Register.dnatZone, { meaning: "DNAT zone", show: decimal }],
  [Register.snatZone, { meaning: "SNAT zone", show: decimal }],
  [Register.portZone, { meaning: "port zone", show: decimal }],
  [Register.inport, { meaning: "inport", show: port }],
  [Register.outport, { meaning: "outport", show: port }],
]);

/** Adds to `changes`, and returns it. Without `names`, registers are only numbers. */
export function registerChanges(
  before: Snapshot,
  after: Snapshot,
  names: Names | undefined,
  changes: Change[] = [],
): Change[] {
  const from = before.registers;
  const to = after.registers;
  // A port's key means another port once the datapath has changed.
  const hasMoved = from[Word.metadata + 1] !== to[Word.metadata + 1];
  if (hasMoved || from[Word.metadata] !== to[Word.metadata]) {
    note(changes, "metadata", names && "datapath", metadataText(from, names), metadataText(to, names));
  }
  for (let index = 0; index < REGISTER_NAMES.length; index++) {
    const was = from[Word.reg0 + index];
    const is = to[Word.reg0 + index];
    if (was === is && !(hasMoved && (index === Register.inport || index === Register.outport))) continue;
    const use = names && useOf(index, after, names);
    if (use) note(changes, REGISTER_NAMES[index], use.meaning, use.show(was, from, names), use.show(is, to, names));
    else note(changes, REGISTER_NAMES[index], undefined, hex(was), hex(is));
  }
  if (from[Word.pktMark] !== to[Word.pktMark]) {
    note(changes, "pkt_mark", undefined, hex(from[Word.pktMark]), hex(to[Word.pktMark]));
  }
  return changes;
}

function note(changes: Change[], field: string, meaning: string | undefined, before: string, after: string): void {
  if (before !== after) changes.push({ field, kind: "register", meaning, before, after });
}

function metadataText(registers: Registers, names: Names | undefined): string {
  const high = registers[Word.metadata];
  const low = registers[Word.metadata + 1];
  if (high !== 0) return `${hex(high)}${hexDigits(low).padStart(8, "0")}`;
  const datapath = names?.datapathOf(registers);
  return datapath && names ? names.label(datapath).name : hex(low);
}

function useOf(index: number, fields: Snapshot, names: Names): Use | undefined {
  if (index >= ROUTE_USES.length) return USES.get(index);
  return holdsIpv4Route(fields, names) ? ROUTE_USES[index] : undefined;
}

/** reg0 and reg1 hold other things until a route has been chosen. */
function holdsIpv4Route({ registers, rest }: Snapshot, names: Names): boolean {
  if (rest[Word.ethType] !== EthType.ipv4 || registers[Word.reg0] === 0) return false;
  const datapath = names.datapathOf(registers);
  return datapath !== undefined && names.label(datapath).kind === "router" && portKeyOf(registers, "outport") !== 0;
}
