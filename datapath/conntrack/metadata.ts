/** Moves what is known of a connection into a packet's ct_* fields, and back. */
import { type Key, Word } from "../packet/key.ts";
import type { CtRequest } from "./request.ts";
import { Row } from "./table.ts";
import { IPV6, isIcmp, protocolOf, Tuple, zoneOf } from "./tuple.ts";

/** Shows the tuple at `at` as the packet's original direction. ICMP's type stands for its source port. */
export function showOriginalTuple(key: Key, words: Int32Array, at: number): void {
  const kind = words[at + Tuple.kind];
  const ports = words[at + Tuple.ports];
  key[Word.ctProto] = protocolOf(kind);
  key[Word.ctTpSrc] = isIcmp(kind) ? ports & 0xffff : ports >>> 16;
  key[Word.ctTpDst] = isIcmp(kind) ? 0 : ports & 0xffff;
  if (kind & IPV6) {
    for (let index = 0; index < 4; index++) {
      key[Word.ctIpv6Src + index] = words[at + Tuple.src + 2 * index];
      key[Word.ctIpv6Dst + index] = words[at + Tuple.dst + 2 * index];
    }
  } else {
    key[Word.ctSrc] = words[at + Tuple.src];
    key[Word.ctDst] = words[at + Tuple.dst];
  }
}

/** Turns the packet's present tuple into the original one that its ct_* fields remember. */
export function recallOriginalTuple(key: Key, tuple: Int32Array): void {
  const kind = (tuple[Tuple.kind] = (tuple[Tuple.kind] & ~0xff) | key[Word.ctProto]);
  tuple[Tuple.ports] = isIcmp(kind)
    ? (tuple[Tuple.ports] & ~0xffff) | key[Word.ctTpSrc]
    : (key[Word.ctTpSrc] << 16) | key[Word.ctTpDst];
  if (kind & IPV6) {
    for (let index = 0; index < 4; index++) {
      tuple[Tuple.src + 2 * index] = key[Word.ctIpv6Src + index];
      tuple[Tuple.dst + 2 * index] = key[Word.ctIpv6Dst + index];
    }
  } else {
    tuple[Tuple.src] = key[Word.ctSrc];
    tuple[Tuple.dst] = key[Word.ctDst];
  }
}

/** Makes the request's changes to the mark and label of the connection at `row`, and shows both. */
export function updateMarkAndLabel(key: Key, words: Int32Array, row: number, request: CtRequest): void {
  const { mark, markMask, label } = request;
  if (label !== undefined) updateLabel(words, row + Row.label, label, request.labelMask);
  key[Word.ctMark] = words[row + Row.mark] = (words[row + Row.mark] & ~markMask) | (mark & markMask);
  key[Word.ctLabel] = words[row + Row.label];
  key[Word.ctLabel + 1] = words[row + Row.label + 1];
  key[Word.ctLabel + 2] = words[row + Row.label + 2];
  key[Word.ctLabel + 3] = words[row + Row.label + 3];
}

function updateLabel(words: Int32Array, at: number, label: Int32Array, masks: Int32Array | undefined): void {
  for (let index = 0; index < label.length; index++) {
    const mask = masks ? masks[index] : -1;
    words[at + index] = (words[at + index] & ~mask) | (label[index] & mask);
  }
}

export function hideMarkAndLabel(key: Key): void {
  key[Word.ctMark] = key[Word.ctLabel] = key[Word.ctLabel + 1] = key[Word.ctLabel + 2] = key[Word.ctLabel + 3] = 0;
}

/** A quick check that the tuple at `at` is the one that the packet's ct_* fields show. */
export function isShown(key: Key, zone: number, words: Int32Array, at: number): boolean {
  const kind = words[at + Tuple.kind];
  const isIpv6 = kind & IPV6;
  return (
    zoneOf(kind) === zone &&
    protocolOf(kind) === key[Word.ctProto] &&
    words[at + Tuple.src] === key[isIpv6 ? Word.ctIpv6Src : Word.ctSrc] &&
    words[at + Tuple.dst] === key[isIpv6 ? Word.ctIpv6Dst : Word.ctDst] &&
    (isIcmp(kind) || words[at + Tuple.ports] === ((key[Word.ctTpSrc] << 16) | key[Word.ctTpDst]))
  );
}
