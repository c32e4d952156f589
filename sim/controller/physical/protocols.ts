import type { Field } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { type IpPrefix, type IpVersion, prefixMask } from "../../../datapath/packet/address.ts";

export const IP_ETH_TYPE = { 4: 0x0800, 6: 0x86dd } as const;

export function isArp(match: Match = Match.all): Match {
  return match.with(fields.eth_type, 0x0806);
}

export function isIp(version: IpVersion, match: Match = Match.all): Match {
  return match.with(fields.eth_type, IP_ETH_TYPE[version]);
}

export function isIcmp6(match: Match = Match.all): Match {
  return isIp(6, match).with(fields.nw_proto, 58);
}

export function addressField(version: IpVersion, end: "src" | "dst"): Field {
  return version === 4 ? fields[`ip_${end}`] : fields[`ipv6_${end}`];
}

export function within(match: Match, field: Field, { version, value, length }: IpPrefix): Match {
  return match.with(field, value, prefixMask(version, length));
}

/** IP packets from, or to, a network. */
export function hasAddress(match: Match, end: "src" | "dst", prefix: IpPrefix): Match {
  return within(isIp(prefix.version, match), addressField(prefix.version, end), prefix);
}
