/** DHCP messages (RFC 2131), as the payload of a UDP datagram. */
import { concatBytes, read16, read32, readBig, write16, write32, writeBig } from "./bytes.ts";

export const DhcpOp = { request: 1, reply: 2 } as const;

export const DhcpType = {
  discover: 1,
  offer: 2,
  request: 3,
  decline: 4,
  ack: 5,
  nak: 6,
  release: 7,
  inform: 8,
} as const;

export const DhcpOption = {
  pad: 0,
  netmask: 1,
  router: 3,
  dnsServer: 6,
  mtu: 26,
  requestedIp: 50,
  leaseTime: 51,
  messageType: 53,
  serverId: 54,
  parameterList: 55,
  renewalTime: 58,
  rebindingTime: 59,
  bootFile: 67,
  classlessRoutes: 121,
  etherboot: 175,
  end: 255,
} as const;

/** The bit of `flags` with which a client asks for its answer to be broadcast. */
export const DHCP_BROADCAST = 0x8000;

export interface DhcpOptionValue {
  readonly code: number;
  readonly data: Uint8Array;
}

export interface DhcpMessage {
  readonly op: number;
  readonly xid: number;
  readonly flags: number;
  readonly ciaddr: bigint;
  readonly yiaddr: bigint;
  readonly siaddr: bigint;
  readonly giaddr: bigint;
  readonly chaddr: bigint;
  /** Decoding leaves out padding. Encoding writes one byte for an option with the `pad` code. */
  readonly options: readonly DhcpOptionValue[];
  /** The fixed part as it was read. Encoding keeps those of its fields that are not named above. */
  readonly header?: Uint8Array;
}

const HEADER_SIZE = 240;
const MAGIC_COOKIE = 0x63825363;
const ETHERNET_HEADER = Uint8Array.of(0, 1, 6);
const At = { xid: 4, flags: 10, ciaddr: 12, yiaddr: 16, siaddr: 20, giaddr: 24, chaddr: 28, cookie: 236 } as const;

/** Options are read up to the first that is cut short. */
export function decodeDhcp(bytes: Uint8Array): DhcpMessage | undefined {
  if (bytes.length < HEADER_SIZE || read32(bytes, At.cookie) !== MAGIC_COOKIE) return undefined;
  const options: DhcpOptionValue[] = [];
  for (let at = HEADER_SIZE; at + 1 < bytes.length && bytes[at] !== DhcpOption.end;) {
    const isPad = bytes[at] === DhcpOption.pad;
    const end = isPad ? at + 1 : at + 2 + bytes[at + 1];
    if (!isPad && end <= bytes.length) options.push({ code: bytes[at], data: bytes.subarray(at + 2, end) });
    at = end;
  }
  return {
    op: bytes[0],
    xid: read32(bytes, At.xid) >>> 0,
    flags: read16(bytes, At.flags),
    ciaddr: readBig(bytes, At.ciaddr, 4),
    yiaddr: readBig(bytes, At.yiaddr, 4),
    siaddr: readBig(bytes, At.siaddr, 4),
    giaddr: readBig(bytes, At.giaddr, 4),
    chaddr: readBig(bytes, At.chaddr, 6),
    options,
    header: bytes.subarray(0, HEADER_SIZE),
  };
}

export function encodeDhcp(message: DhcpMessage): Uint8Array {
  const header = new Uint8Array(HEADER_SIZE);
  header.set(message.header ?? ETHERNET_HEADER);
  header[0] = message.op;
  write32(header, At.xid, message.xid);
  write16(header, At.flags, message.flags);
  for (const field of ["ciaddr", "yiaddr", "siaddr", "giaddr"] as const) writeBig(header, At[field], 4, message[field]);
  writeBig(header, At.chaddr, 6, message.chaddr);
  write32(header, At.cookie, MAGIC_COOKIE);
  const options = message.options.map(({ code, data }) =>
    code === DhcpOption.pad ? [0] : [code, data.length, ...data],
  );
  return concatBytes([header, ...options, [DhcpOption.end]]);
}

export function dhcpOption(message: DhcpMessage, code: number): Uint8Array | undefined {
  return message.options.findLast((option) => option.code === code)?.data;
}
