/** DHCPv6 messages (RFC 8415), as the payload of a UDP datagram. */
import { concatBytes, read16, read32 } from "./bytes.ts";
import type { DhcpOptionValue } from "./dhcp.ts";

export const Dhcpv6Type = {
  solicit: 1,
  advertise: 2,
  request: 3,
  confirm: 4,
  reply: 7,
  release: 8,
  decline: 9,
  informationRequest: 11,
} as const;

export const Dhcpv6Option = { clientId: 1, serverId: 2, iaNa: 3, iaAddress: 5, status: 13, domainSearch: 24 } as const;

interface Dhcpv6Message {
  readonly type: number;
  readonly transaction: number;
  readonly options: readonly DhcpOptionValue[];
}

/** Options are read up to the first that is cut short. */
export function decodeDhcpv6(bytes: Uint8Array): Dhcpv6Message | undefined {
  if (bytes.length < 4) return undefined;
  const options: DhcpOptionValue[] = [];
  for (let at = 4; at + 4 <= bytes.length;) {
    const end = at + 4 + read16(bytes, at + 2);
    if (end <= bytes.length) options.push({ code: read16(bytes, at), data: bytes.subarray(at + 4, end) });
    at = end;
  }
  return { type: bytes[0], transaction: read32(bytes, 0) & 0xffffff, options };
}

export function encodeDhcpv6Option({ code, data }: DhcpOptionValue): Uint8Array {
  return concatBytes([[code >> 8, code, data.length >> 8, data.length], data]);
}

export function encodeDhcpv6({ type, transaction, options }: Dhcpv6Message): Uint8Array {
  return concatBytes([[type, transaction >> 16, transaction >> 8, transaction], ...options.map(encodeDhcpv6Option)]);
}
