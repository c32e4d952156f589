/** The frames of STP and RSTP (IEEE 802.1D, clause 9), and the order of the priorities that they carry. */
import { concatBytes, macBytes, read16, read32, readBig } from "../packet/bytes.ts";
import { be16, be32 } from "../packet/headers/writer.ts";

export const BRIDGE_GROUP_MAC = 0x0180_c200_0000;
const LLC = [0x42, 0x42, 0x03];
const TYPES = { config: 0x00, rapid: 0x02, notification: 0x80 } as const;
const SIZES = { config: 35, rapid: 36, notification: 4 } as const;
const RAPID_VERSION = 2;
const TICKS_PER_SECOND = 256;

export const BpduFlag = {
  change: 0x01,
  proposal: 0x02,
  alternateRole: 0x04,
  rootRole: 0x08,
  designatedRole: 0x0c,
  learning: 0x10,
  forwarding: 0x20,
  agreement: 0x40,
  changeAck: 0x80,
} as const;

/** A way to the root, as a port offers it. A bridge's ID is 16 bits of priority and then a MAC. */
export interface Vector {
  readonly root: bigint;
  readonly cost: number;
  readonly bridge: bigint;
  readonly port: number;
}

/** In seconds. */
export interface Times {
  readonly age: number;
  readonly maxAge: number;
  readonly hello: number;
  readonly forwardDelay: number;
}

export interface Announcement {
  readonly kind: "config" | "rapid";
  readonly flags: number;
  readonly vector: Vector;
  readonly times: Times;
}

export type Bpdu = Announcement | { readonly kind: "notification" };

/** Negative if `a` is the better. */
export function compareVectors(a: Vector, b: Vector): number {
  return Number(a.root - b.root) || a.cost - b.cost || Number(a.bridge - b.bridge) || a.port - b.port;
}

function idBytes(id: bigint): number[] {
  return [...be16(Number(id >> 48n)), ...macBytes(id)];
}

export function encodeBpdu(source: bigint, bpdu: Bpdu): Uint8Array {
  const body = [0, 0, bpdu.kind === "rapid" ? RAPID_VERSION : 0, TYPES[bpdu.kind]];
  if (bpdu.kind !== "notification") {
    const { root, cost, bridge, port } = bpdu.vector;
    const { age, maxAge, hello, forwardDelay } = bpdu.times;
    const times = [age, maxAge, hello, forwardDelay].flatMap((time) => be16(Math.round(time * TICKS_PER_SECOND)));
    body.push(bpdu.flags, ...idBytes(root), ...be32(cost), ...idBytes(bridge), ...be16(port), ...times);
    if (bpdu.kind === "rapid") body.push(0);
  }
  return concatBytes([macBytes(BigInt(BRIDGE_GROUP_MAC)), macBytes(source), be16(LLC.length + body.length), LLC, body]);
}

/** `payload` starts with the LLC header. */
export function decodeBpdu(payload: Uint8Array): Bpdu | undefined {
  const body = payload.subarray(LLC.length);
  const kind = (["config", "rapid", "notification"] as const).find((each) => TYPES[each] === body[3]);
  if (!kind || body.length < SIZES[kind] || read16(body, 0) !== 0) return undefined;
  if (kind === "notification") return { kind };
  const [age, maxAge, hello, forwardDelay] = [27, 29, 31, 33].map((at) => read16(body, at) / TICKS_PER_SECOND);
  const vector = {
    root: readBig(body, 5, 8),
    cost: read32(body, 13) >>> 0,
    bridge: readBig(body, 17, 8),
    port: read16(body, 25),
  };
  return { kind, flags: body[4], vector, times: { age, maxAge, hello, forwardDelay } };
}
