/** Export datagrams become frames for a capture. None is ever put on a real network. */
import type { Switch } from "../bridge/switch.ts";
import type { IpAddress } from "../packet/address.ts";
import { encodeFrame } from "../packet/codec.ts";
import { be32 } from "../packet/headers/writer.ts";
import { underlayMac } from "../tunnel/underlay.ts";

export interface Target {
  readonly ip: IpAddress;
  readonly port: number;
}

const SOURCE_PORT = 49152;

export function be64(value: number): number[] {
  return [...be32(Math.floor(value / 2 ** 32)), ...be32(value % 2 ** 32)];
}

/** The switch's own address of that version, or the unspecified one. */
export function sourceFor({ addresses }: Switch, { version }: IpAddress): IpAddress {
  return addresses.find((own) => own.version === version) ?? { version, value: 0n };
}

export function sendToCollectors(owner: Switch, targets: readonly Target[], datagram: readonly number[]): void {
  for (const { ip: dst, port } of owner.collectors ? targets : []) {
    const src = sourceFor(owner, dst);
    const eth = { src: underlayMac(src), dst: underlayMac(dst) };
    const payload = Uint8Array.from(datagram);
    owner.collectors?.(encodeFrame({ eth, ip: { src, dst }, udp: { src: SOURCE_PORT, dst: port }, payload }));
  }
}
