/** How groups and bundles spread connections. Open vSwitch's hashes are private: these are even and seeded. */
import { finish, mix } from "../../base/random.ts";
import { type Subfield, subfield } from "../../openflow/field.ts";
import { type FieldName, fields } from "../../openflow/fields.ts";
import { hasField, isIp, readWords } from "./fields.ts";
import type { WorkingKey } from "./working-key.ts";

export const SOURCE_ADDRESS: readonly FieldName[] = ["ip_src", "ipv6_src"];
export const DESTINATION_ADDRESS: readonly FieldName[] = ["ip_dst", "ipv6_dst"];
const SOURCE: readonly FieldName[] = [...SOURCE_ADDRESS, "nw_proto", "tcp_src", "udp_src", "sctp_src"];
const DESTINATION: readonly FieldName[] = [...DESTINATION_ADDRESS, "nw_proto", "tcp_dst", "udp_dst", "sctp_dst"];

/** Fields that the packet lacks are left out. */
export function hashSubfields(working: WorkingKey, subfields: readonly Subfield[], basis: number): number {
  let hash = basis;
  for (const part of subfields) if (hasField(working, part.field)) hash = readWords(working, part).reduce(mix, hash);
  return finish(hash);
}

export function hashFields(working: WorkingKey, names: readonly FieldName[], basis: number): number {
  return hashSubfields(
    working,
    names.map((name) => subfield(fields[name])),
    basis,
  );
}

/** The same in both directions. */
export function hashEnds(
  working: WorkingKey,
  source: readonly FieldName[],
  destination: readonly FieldName[],
  basis: number,
): number {
  return finish(hashFields(working, source, basis) + hashFields(working, destination, basis));
}

export function hashConnection(working: WorkingKey, basis: number): number {
  return isIp(working)
    ? hashEnds(working, SOURCE, DESTINATION, basis)
    : hashEnds(working, ["eth_src"], ["eth_dst"], basis);
}

/** Rendezvous hashing: each wins in proportion to its weight, and losing one moves only its own connections. */
export function choose<T>(
  hash: number,
  candidates: readonly T[],
  idOf: (candidate: T) => number,
  weightOf: (candidate: T) => number,
): T | undefined {
  let winner: T | undefined;
  let best = -1;
  for (const candidate of candidates) {
    const draw = (finish(mix(hash, finish(idOf(candidate)))) + 0.5) / 2 ** 32;
    const score = weightOf(candidate) / -Math.log(draw);
    if (score > best) [winner, best] = [candidate, score];
  }
  return winner;
}
