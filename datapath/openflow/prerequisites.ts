import { CtState, type Key, newKey, Word } from "../packet/key.ts";
import { EthType, Frag, Icmp6Type, IpProto, VLAN_PRESENT } from "../packet/protocols.ts";
import type { Field, Prerequisite } from "./field.ts";
import type { Match } from "./match.ts";

interface Condition {
  /** What a flow can match to meet it. */
  readonly example: string;
  holds(key: Key): boolean;
}

const isIpv4 = (key: Key): boolean => key[Word.ethType] === EthType.ipv4;
const isIpv6 = (key: Key): boolean => key[Word.ethType] === EthType.ipv6;
const isIp = (key: Key): boolean => isIpv4(key) || isIpv6(key);
const isIcmp6 = (key: Key): boolean => isIpv6(key) && key[Word.ipProto] === IpProto.icmp6;
const isTracked = (key: Key): boolean => (key[Word.ctState] & (CtState.new | CtState.est | CtState.rpl)) !== 0;

function transport(example: "tcp" | "udp" | "sctp"): Condition {
  const protocol = IpProto[example];
  return { example, holds: (key) => isIp(key) && key[Word.ipProto] === protocol && !(key[Word.ipFrag] & Frag.later) };
}

function neighborDiscovery(...types: number[]): Condition {
  return {
    example: `icmp6,icmp_type=${types[0]}`,
    holds: (key) => isIcmp6(key) && key[Word.tpDst] === 0 && types.includes(key[Word.tpSrc]),
  };
}

export const PREREQUISITES: Readonly<Record<Prerequisite, Condition>> = {
  vlan: { example: "vlan_tci=0x1000/0x1000", holds: (key) => (key[Word.vlanTci] & VLAN_PRESENT) !== 0 },
  arp: { example: "arp", holds: (key) => key[Word.ethType] === EthType.arp || key[Word.ethType] === EthType.rarp },
  ip: { example: "ip", holds: isIp },
  ipv4: { example: "ip", holds: isIpv4 },
  ipv6: { example: "ipv6", holds: isIpv6 },
  tcp: transport("tcp"),
  udp: transport("udp"),
  sctp: transport("sctp"),
  icmp: { example: "icmp", holds: (key) => isIpv4(key) && key[Word.ipProto] === IpProto.icmp },
  icmp6: { example: "icmp6", holds: isIcmp6 },
  nd: neighborDiscovery(Icmp6Type.neighborSolicitation, Icmp6Type.neighborAdvertisement),
  nd_solicit: neighborDiscovery(Icmp6Type.neighborSolicitation),
  nd_advert: neighborDiscovery(Icmp6Type.neighborAdvertisement),
  ct: { example: "ct_state=+trk-inv", holds: isTracked },
  ct_ipv4: { example: "ct_state=+trk-inv,ip", holds: (key) => isTracked(key) && isIpv4(key) },
  ct_ipv6: { example: "ct_state=+trk-inv,ipv6", holds: (key) => isTracked(key) && isIpv6(key) },
};

/** Whether a packet with this key has the field. */
export function prerequisiteHolds({ prerequisite }: Field, key: Key): boolean {
  return prerequisite === undefined || PREREQUISITES[prerequisite].holds(key);
}

export function prerequisiteHint(prerequisite: Prerequisite): string {
  return `Add ${PREREQUISITES[prerequisite].example} to the match.`;
}

/** The key that has the match's values, and zero wherever the match is silent. */
export function keyOf({ terms }: Match): Key {
  const key = newKey();
  for (let at = 0; at < terms.length; at += 3) key[terms[at]] = terms[at + 2];
  return key;
}

/** A key that meets just the prerequisites that the match does. `+trk-inv` counts as having a connection. */
export function assumedKey(match: Match): Key {
  const key = keyOf(match);
  const isValid = match.maskAt(Word.ctState) & ~key[Word.ctState] & CtState.inv;
  if (isValid && key[Word.ctState] & CtState.trk) key[Word.ctState] |= CtState.est;
  return key;
}
