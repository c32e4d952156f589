/** The frames of the Link Aggregation Control Protocol (IEEE 802.1AX). */
import { concatBytes, macBytes, read16, readBig } from "../packet/bytes.ts";
import { encodeFrame } from "../packet/codec.ts";
import { be16 } from "../packet/headers/writer.ts";

export const SLOW_PROTOCOLS_TYPE = 0x8809;
const SLOW_PROTOCOLS_MAC = 0x0180_c200_0002n;
const SIZE = 110;
const SUBTYPE = 1;
const VERSION = 1;
const Tlv = { actor: 1, partner: 2, collector: 3 } as const;
const PARTY_SIZE = 20;
const COLLECTOR_SIZE = 16;

/** In the order of their bits, under the names that lacp/show gives them. */
export const LacpState = {
  activity: 0x01,
  timeout: 0x02,
  aggregation: 0x04,
  synchronized: 0x08,
  collecting: 0x10,
  distributing: 0x20,
  defaulted: 0x40,
  expired: 0x80,
} as const;

/** One end of a link, as it describes itself. */
export interface Party {
  readonly systemPriority: number;
  readonly system: bigint;
  readonly key: number;
  readonly portPriority: number;
  readonly port: number;
  readonly state: number;
}

interface Lacpdu {
  readonly actor: Party;
  readonly partner: Party;
}

function partyBytes(type: number, { systemPriority, system, key, portPriority, port, state }: Party): number[] {
  const numbers = [key, portPriority, port].flatMap(be16);
  return [type, PARTY_SIZE, ...be16(systemPriority), ...macBytes(system), ...numbers, state, 0, 0, 0];
}

export function encodeLacpdu(source: bigint, { actor, partner }: Lacpdu): Uint8Array {
  const parties = [...partyBytes(Tlv.actor, actor), ...partyBytes(Tlv.partner, partner)];
  const start = [SUBTYPE, VERSION, ...parties, Tlv.collector, COLLECTOR_SIZE];
  const payload = concatBytes([start, new Uint8Array(SIZE - start.length)]);
  return encodeFrame({ eth: { src: source, dst: SLOW_PROTOCOLS_MAC, type: SLOW_PROTOCOLS_TYPE }, payload });
}

/** `payload` follows the Ethernet header. */
export function decodeLacpdu(payload: Uint8Array): Lacpdu | undefined {
  if (payload.length < SIZE || payload[0] !== SUBTYPE) return undefined;
  const partyAt = (at: number): Party => ({
    systemPriority: read16(payload, at + 2),
    system: readBig(payload, at + 4, 6),
    key: read16(payload, at + 10),
    portPriority: read16(payload, at + 12),
    port: read16(payload, at + 14),
    state: payload[at + 16],
  });
  return { actor: partyAt(2), partner: partyAt(2 + PARTY_SIZE) };
}
