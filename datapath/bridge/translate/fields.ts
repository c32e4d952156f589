/** The actions that read and write fields. They work 32 bits at a time, with no BigInt. */
import type { Action } from "../../openflow/action.ts";
import type { Field, Prerequisite, Subfield } from "../../openflow/field.ts";
import { fields } from "../../openflow/fields.ts";
import { Match } from "../../openflow/match.ts";
import { prerequisiteHolds } from "../../openflow/prerequisites.ts";
import { Word } from "../../packet/key.ts";
import { EthType, Frag, IpProto, VLAN_PRESENT } from "../../packet/protocols.ts";
import type { Writes } from "../execute/operation.ts";
import type { Translation } from "./translation.ts";
import type { WorkingKey } from "./working-key.ts";

type SetField = Extract<Action, { type: "set_field" }>;

const DSCP_MASK = 0xfcn;

/** Actions never change and are shared between bridges, so each wide one is turned into words only once. */
const compiledWrites = new WeakMap<SetField, Writes>();

export function isIp(working: WorkingKey): boolean {
  const type = working.read(Word.ethType);
  return type === EthType.ipv4 || type === EthType.ipv6;
}

function examinePrerequisite(working: WorkingKey, prerequisite: Prerequisite): void {
  if (prerequisite === "vlan") return working.examine(Word.vlanTci, VLAN_PRESENT);
  working.examine(Word.ethType, -1);
  if (prerequisite.startsWith("ct")) return working.examine(Word.ctState, -1);
  if (prerequisite === "arp" || prerequisite.startsWith("ip")) return;
  working.examine(Word.ipFrag, Frag.later);
  if (working.read(Word.ipProto) !== IpProto.icmp6 || !prerequisite.startsWith("nd")) return;
  working.examine(Word.tpSrc, -1);
  working.examine(Word.tpDst, -1);
}

export function hasField(working: WorkingKey, field: Field): boolean {
  if (field.prerequisite === undefined) return true;
  examinePrerequisite(working, field.prerequisite);
  return prerequisiteHolds(field, working.key);
}

/** Calls `visit` for each run of a subfield's bits that lies within one word of the key and one word of its value. */
function forEachRun(
  { field, offset, bits }: Subfield,
  visit: (word: number, shift: number, mask: number, position: number) => void,
): void {
  for (let position = 0; position < bits;) {
    const bit = field.shift + offset + position;
    const count = Math.min(32 - (bit & 31), 32 - (position & 31), bits - position);
    visit(field.word + field.words - 1 - (bit >> 5), bit & 31, (-1 >>> (32 - count)) << (bit & 31), position);
    position += count;
  }
}

/** The subfield's value in words, least significant first. */
export function readWords(working: WorkingKey, subfield: Subfield): number[] {
  const words: number[] = [];
  forEachRun(subfield, (word, shift, mask, position) => {
    words[position >> 5] = (words[position >> 5] ?? 0) | ((working.read(word, mask) >>> shift) << (position & 31));
  });
  return words;
}

/** A value that is too short is padded with zeros, and one that is too long loses its high bits. */
export function writeWords(working: WorkingKey, subfield: Subfield, words: readonly number[]): void {
  forEachRun(subfield, (word, shift, mask, position) => {
    working.write(word, ((words[position >> 5] ?? 0) >>> (position & 31)) << shift, mask);
  });
  const { presence } = subfield.field;
  if (presence) working.write(presence.word, -1, presence.mask);
}

function writeAll(working: WorkingKey, writes: Writes): void {
  for (let at = 0; at < writes.length; at += 3) working.write(writes[at], writes[at + 2], writes[at + 1]);
}

/** It does nothing to a packet that lacks the field. */
export function setField(working: WorkingKey, action: SetField): void {
  const { field, value, mask } = action;
  if (field.bits === 32 && field.words === 1 && field.prerequisite === undefined && field.presence === undefined) {
    return working.write(field.word, Number(value) | 0, mask === undefined ? -1 : Number(mask) | 0);
  }
  if (!hasField(working, field)) return;
  let writes = compiledWrites.get(action);
  if (!writes) {
    writes = Match.all.with(field, value, field === fields.nw_tos ? (mask ?? DSCP_MASK) & DSCP_MASK : mask).terms;
    compiledWrites.set(action, writes);
  }
  writeAll(working, writes);
}

export function writeMetadata(working: WorkingKey, value: bigint, mask: bigint): void {
  writeAll(working, Match.all.with(fields.metadata, value, mask).terms);
}

export function move(working: WorkingKey, from: Subfield, to: Subfield): void {
  if (!hasField(working, from.field) || !hasField(working, to.field)) return;
  if (!isInOneWord(from) || !isInOneWord(to)) return writeWords(working, to, readWords(working, from));
  const source = from.field.shift + from.offset;
  const target = to.field.shift + to.offset;
  const value = working.read(from.field.word, (-1 >>> (32 - from.bits)) << source) >>> source;
  working.write(to.field.word, value << target, (-1 >>> (32 - to.bits)) << target);
}

function isInOneWord({ field }: Subfield): boolean {
  return field.words === 1 && field.presence === undefined;
}

export function push(pass: Translation, from: Subfield): void {
  const below = pass.stack;
  // Open vSwitch stores a byte of length with each value.
  const bytes = (below?.bytes ?? 0) + Math.ceil(from.bits / 8) + 1;
  pass.stack = { words: readWords(pass.working, from), bytes, below };
}

export function pop(pass: Translation, to: Subfield): void {
  const { stack, working } = pass;
  if (!stack) {
    pass.call.trace?.add({ kind: "note", text: `The stack is empty, so pop leaves ${to.field.name} as it is.` });
    return;
  }
  pass.stack = stack.below;
  if (hasField(working, to.field)) writeWords(working, to, stack.words);
}
