/** LLDP frames (IEEE 802.1AB), with the two TLVs of Auto Attach (draft-unbehagen-lldp-spb). */
import { macBytes, read16, read32 } from "../packet/bytes.ts";
import { encodeFrame } from "../packet/codec.ts";
import { be16, be32 } from "../packet/headers/writer.ts";

export const LLDP_TYPE = 0x88cc;
const NEAREST_BRIDGE_MAC = 0x0180_c200_000en;
const Tlv = { end: 0, chassis: 1, port: 2, ttl: 3, name: 5, description: 6, capabilities: 7, private: 127 } as const;
const Subtype = { chassisMac: 4, portName: 5, element: 11, assignments: 12 } as const;
const AVAYA = [0x00, 0x04, 0x0d];
const DIGEST_SIZE = 32;
const IS_BRIDGE = 0x0004;
/** The element type of a virtual switch, in the top six bits. */
const VIRTUAL_SWITCH = 14 << 2;
const LONGEST_TEXT = 255;
const ASSIGNMENT_SIZE = 5;
/** What fits in one TLV. */
export const MAX_ASSIGNMENTS = 94;

/** A request to join a VLAN to a service, or the server's answer. */
export interface Assignment {
  readonly isid: number;
  readonly vlan: number;
  /** 0 in a request. The server says 2 to accept, and more to refuse. */
  readonly status: number;
}

export interface Lldpdu {
  readonly portName: string;
  /** Seconds for which it holds. */
  readonly ttl: number;
  readonly systemName: string;
  readonly systemDescription: string;
  readonly assignments: readonly Assignment[];
}

function tlv(type: number, value: readonly number[]): number[] {
  return [...be16((type << 9) | value.length), ...value];
}

function textBytes(text: string): number[] {
  return [...Buffer.from(text).subarray(0, LONGEST_TEXT)];
}

function autoAttach(subtype: number, value: readonly number[]): number[] {
  return tlv(Tlv.private, [...AVAYA, subtype, ...new Uint8Array(DIGEST_SIZE), ...value]);
}

export function encodeLldpdu(
  source: bigint,
  { portName, ttl, systemName, systemDescription, assignments }: Lldpdu,
): Uint8Array {
  const mac = [...macBytes(source)];
  const requests = assignments.flatMap(({ isid, vlan, status }) => [
    ...be16((status << 12) | vlan),
    ...be32(isid).slice(1),
  ]);
  const payload = Uint8Array.from([
    ...tlv(Tlv.chassis, [Subtype.chassisMac, ...mac]),
    ...tlv(Tlv.port, [Subtype.portName, ...textBytes(portName)]),
    ...tlv(Tlv.ttl, be16(ttl)),
    ...(systemName ? tlv(Tlv.name, textBytes(systemName)) : []),
    ...tlv(Tlv.description, textBytes(systemDescription)),
    ...tlv(Tlv.capabilities, [...be16(IS_BRIDGE), ...be16(IS_BRIDGE)]),
    ...autoAttach(Subtype.element, [VIRTUAL_SWITCH, 0, 0, 0, ...mac, 0, 0, 0, 0]),
    ...(requests.length > 0 ? autoAttach(Subtype.assignments, requests) : []),
    ...tlv(Tlv.end, []),
  ]);
  return encodeFrame({ eth: { src: source, dst: NEAREST_BRIDGE_MAC, type: LLDP_TYPE }, payload });
}

/** `payload` follows the Ethernet header. Nothing if it lacks one of the three TLVs that every frame has. */
export function decodeLldpdu(payload: Uint8Array): Lldpdu | undefined {
  const values = new Map<number, Uint8Array>();
  const assignments: Assignment[] = [];
  for (let at = 0; at + 2 <= payload.length && payload[at] >> 1 !== Tlv.end;) {
    const end = at + 2 + (read16(payload, at) & 0x1ff);
    if (end > payload.length) return undefined;
    const value = payload.subarray(at + 2, end);
    values.set(payload[at] >> 1, value);
    const isAssignments = [...AVAYA, Subtype.assignments].every((byte, index) => value[index] === byte);
    if (payload[at] >> 1 === Tlv.private && isAssignments)
      assignments.push(...readAssignments(value.subarray(4 + DIGEST_SIZE)));
    at = end;
  }
  const [port, ttl] = [values.get(Tlv.port), values.get(Tlv.ttl)];
  if (!values.has(Tlv.chassis) || !port || ttl?.length !== 2) return undefined;
  const text = (bytes: Uint8Array | undefined): string => new TextDecoder().decode(bytes);
  const [systemName, systemDescription] = [text(values.get(Tlv.name)), text(values.get(Tlv.description))];
  return { portName: text(port.subarray(1)), ttl: read16(ttl, 0), systemName, systemDescription, assignments };
}

function readAssignments(bytes: Uint8Array): Assignment[] {
  return Array.from({ length: Math.floor(bytes.length / ASSIGNMENT_SIZE) }, (_, index) => {
    const at = index * ASSIGNMENT_SIZE;
    return { status: bytes[at] >> 4, vlan: read16(bytes, at) & 0xfff, isid: read32(bytes, at + 1) & 0xff_ffff };
  });
}
