/**
 * Reads matches. As in Open vSwitch, fields that share a place in the key stand for each other, so `udp,tcp_dst=53` and
 * `arp,nw_src=...` work, and a header field whose prerequisite is missing is dropped. Here that also gives a warning.
 */
import { didYouMean } from "../base/suggest.ts";
import { FIRST_HEADER_WORD, type Key, Word } from "../packet/key.ts";
import { VLAN_PRESENT } from "../packet/protocols.ts";
import { type Field, subfieldMask } from "./field.ts";
import { fieldNames, fields } from "./fields.ts";
import { parseBits, readInteger } from "./literals.ts";
import { Match } from "./match.ts";
import { fieldPart, findField, type ParseOptions, parseSubfield } from "./names.ts";
import { assumedKey, prerequisiteHint, prerequisiteHolds } from "./prerequisites.ts";
import { SHORTHANDS } from "./shorthands.ts";
import { fault, type Item, items, NotSimulated, quote, type Span, wholeText } from "./syntax.ts";
import { isExact, parseValue } from "./values.ts";

/** The dl_vlan that means a frame without a tag. */
const NO_VLAN = 0xffffn;

/** Builds a match from the items of a list that may hold other things too. */
export class MatchReader {
  private match = Match.all;
  private readonly conditional: { field: Field; at: Span }[] = [];
  private readonly options: ParseOptions;

  constructor(options: ParseOptions) {
    this.options = options;
  }

  /** `keywords` are what else the list may hold, for suggestions. */
  read({ key, value }: Item, keywords: readonly string[] = []): void {
    const shorthand = SHORTHANDS.get(key.text);
    if (shorthand) {
      this.match = this.match.with(fields.eth_type, shorthand[0]);
      if (shorthand[1] !== undefined) this.match = this.match.with(fields.nw_proto, shorthand[1]);
      return;
    }
    // Every packet here is Ethernet.
    if (key.text === "eth" || (key.text === "packet_type" && value.text === "(0,0)")) return;
    const name = fieldPart(key);
    const field = findField(name, this.options);
    if (!field) {
      const hint = didYouMean(name.text, [...keywords, ...SHORTHANDS.keys(), ...fieldNames().keys()]);
      throw new NotSimulated(name, "field", `unknown field or keyword ${quote(name)}`, hint);
    }
    if (name === key) this.readField(field, key, value);
    else this.readSubfield(key, value);
    if (field.prerequisite) this.conditional.push({ field, at: key });
  }

  finish(): Match {
    const key = assumedKey(this.match);
    for (const { field, at } of this.conditional) {
      if (!field.prerequisite || prerequisiteHolds(field, key)) continue;
      const hint = prerequisiteHint(field.prerequisite);
      if (field.word < FIRST_HEADER_WORD) throw fault(at, `${at.text} lacks its prerequisite`, hint);
      const substitute = substituteFor(field, key);
      if (substitute) this.narrow(field, substitute);
      else {
        this.match = this.match.without(field);
        this.options.warn?.({ message: `${at.text} is left out of the match, which lacks its prerequisite`, hint });
      }
    }
    // OpenFlow 1.5 has no way to say anything of the priority of a frame without a tag.
    const isUntagged = this.match.maskAt(Word.vlanTci) & VLAN_PRESENT && key[Word.vlanTci] === 0;
    return isUntagged ? this.match.without({ ...fields.vlan_pcp, presence: undefined }) : this.match;
  }

  private narrow(field: Field, to: Field): void {
    const required = this.match.get(to);
    if (required && to.bits < field.bits)
      this.match = this.match.without(field).with(to, required.value, required.mask);
  }

  private readField(field: Field, key: Span, span: Span): void {
    if (span.text === "") {
      if (!field.name.startsWith("tun_metadata"))
        throw fault(key, `${key.text} needs a value`, `Write ${key.text}=VALUE.`);
      this.match = this.match.with(field, 0, 0);
    } else if (field === fields.dl_vlan && readInteger(span.text) === NO_VLAN) {
      this.match = this.match.with(fields.vlan_tci, 0);
    } else {
      const { value, mask } = parseValue(field, span, this.options);
      if (mask === 0n) return;
      if (!field.maskable && !isExact(field, mask)) throw fault(span, `${field.name} cannot be masked`);
      this.require(field, value, mask);
    }
  }

  private readSubfield(key: Span, span: Span): void {
    const sub = parseSubfield(key, this.options);
    const value = parseBits(span, sub.bits, key.text);
    if (!sub.field.maskable && sub.bits < sub.field.bits) throw fault(key, `${sub.field.name} cannot be masked`);
    this.match = this.match.with(sub.field, value << BigInt(sub.offset), subfieldMask(sub));
  }

  /** Fields that mean the same give the same terms. */
  private require(field: Field, value: bigint, mask: bigint): void {
    if (field === fields.nw_tos) this.match = this.match.with(fields.ip_dscp, value >> 2n);
    else if (field === fields.arp_op) this.match = this.match.with(fields.nw_proto, value);
    else if (field === fields.in_port_oxm) this.match = this.match.with(fields.in_port, value);
    else if (field === fields.vlan_vid) this.match = this.match.with(field, value, mask);
    else this.match = this.match.without(field).with(field, value, mask);
  }
}

function substituteFor(field: Field, key: Key): Field | undefined {
  return Object.values(fields).find((other) => other.word === field.word && prerequisiteHolds(other, key));
}

export function parseMatch(text: string, options: ParseOptions = {}): Match {
  const reader = new MatchReader(options);
  for (const item of items(wholeText(text))) reader.read(item);
  return reader.finish();
}
