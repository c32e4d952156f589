import type { Clock } from "../base/clock.ts";
import { InputError } from "../base/errors.ts";
import type { DropReason, TraceNode } from "../bridge/trace.ts";
import type { IpAddress } from "../packet/address.ts";
import { type Key, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType } from "../packet/protocols.ts";
import type { TunnelConfig, TunnelType } from "./config.ts";
import { hasRightChecksums, readTunnelFields, unwrap } from "./decapsulate.ts";
import { TunnelDrop } from "./drops.ts";
import { type Emit, Encapsulator } from "./encapsulate.ts";
import { LocalAddresses } from "./local-addresses.ts";
import { SttReassembler } from "./stt.ts";
import type { TlvMap } from "./tlv-map.ts";
import { serviceOf, Tunnel } from "./tunnel.ts";

export type { Tunnel } from "./tunnel.ts";

/** The tunnel ports of one switch, whichever bridges they are on. */
export class Tunnels<Port> {
  /** Why the last `receive` gave no port. */
  dropReason: DropReason = TunnelDrop.noPort;
  /** By the last word of the remote address, or `undefined` for remote_ip=flow. Each list is in order of rank. */
  private readonly byRemote = new Map<number | undefined, readonly Tunnel<Port>[]>();
  private readonly listeners = new Map<number, { readonly type: TunnelType; ports: number }>();
  private readonly addresses: LocalAddresses;
  private readonly encapsulator: Encapsulator;
  private readonly segments: SttReassembler;

  constructor(clock: Clock, addresses: () => readonly IpAddress[]) {
    this.addresses = new LocalAddresses(addresses);
    this.encapsulator = new Encapsulator(this.addresses);
    this.segments = new SttReassembler(clock);
  }

  add(port: Port, config: TunnelConfig, tlvMap: TlvMap): Tunnel<Port> {
    const tunnel = new Tunnel(port, config, tlvMap);
    const listener = this.listeners.get(tunnel.service) ?? { type: tunnel.type, ports: 0 };
    if (listener.type !== tunnel.type) {
      throw new InputError(`UDP port ${tunnel.dstPort} already carries ${listener.type}`, {
        hint: "Give this tunnel another dst_port.",
      });
    }
    const others = this.byRemote.get(tunnel.remote?.at(-1)) ?? [];
    if (others.some((other) => other.clashesWith(tunnel))) {
      throw new InputError(`another ${tunnel.type} port already has the same remote_ip, local_ip and key`, {
        hint: "Give one of them another key.",
      });
    }
    listener.ports++;
    this.listeners.set(tunnel.service, listener);
    this.byRemote.set(
      tunnel.remote?.at(-1),
      [...others, tunnel].sort((a, b) => a.rank - b.rank),
    );
    return tunnel;
  }

  remove(tunnel: Tunnel<Port>): void {
    const all = this.byRemote.get(tunnel.remote?.at(-1));
    const listener = this.listeners.get(tunnel.service);
    if (!listener || !all?.includes(tunnel)) return;
    if (--listener.ports === 0) this.listeners.delete(tunnel.service);
    this.byRemote.set(
      tunnel.remote?.at(-1),
      all.filter((other) => other !== tunnel),
    );
  }

  /** Emits the packet in its outer headers, several times if STT splits it. Returns a reason if it cannot. */
  send(tunnel: Tunnel<Port>, packet: Packet, emit: Emit, trace?: TraceNode): DropReason | undefined {
    return this.encapsulator.send(tunnel, packet, emit, trace);
  }

  /** Finds the port for an underlay frame, and loads `packet` with the inner frame and the tunnel fields. */
  receive(frame: Uint8Array, packet: Packet): Port | undefined {
    packet.load(frame);
    const { key } = packet;
    const isIpv6 = key[Word.ethType] === EthType.ipv6;
    if (packet.l4 < 0 || !this.addresses.includes(key, isIpv6 ? Word.ipv6Dst : Word.ipDst, isIpv6)) {
      return this.drop(TunnelDrop.notOurs);
    }
    const service = serviceOf(key[Word.ipProto], key[Word.tpDst]);
    const type = this.listeners.get(service)?.type;
    if (!type) return this.drop(TunnelDrop.noPort);
    if (key[Word.ipFrag] !== 0) return this.drop(TunnelDrop.malformed);
    if (!hasRightChecksums(packet, isIpv6)) return this.drop(TunnelDrop.badChecksum);
    if (type === "stt" && !this.segments.add(packet)) return this.drop(TunnelDrop.segmentHeld);
    const inner = readTunnelFields(packet, type, isIpv6);
    if (inner < 0) return this.drop(TunnelDrop.malformed);
    const tunnel = this.find(key, service, isIpv6);
    if (!tunnel) return this.drop(TunnelDrop.noPort);
    const failure = unwrap(packet, inner, tunnel);
    return failure ? this.drop(failure) : tunnel.port;
  }

  private drop(reason: DropReason): undefined {
    this.dropReason = reason;
  }

  private find(key: Key, service: number, isIpv6: boolean): Tunnel<Port> | undefined {
    const fixed = firstAccepting(
      this.byRemote.get(key[isIpv6 ? Word.tunIpv6Src + 3 : Word.tunSrc]),
      key,
      service,
      isIpv6,
    );
    const open = firstAccepting(this.byRemote.get(undefined), key, service, isIpv6);
    return fixed && (!open || fixed.rank < open.rank) ? fixed : open;
  }
}

function firstAccepting<Port>(
  tunnels: readonly Tunnel<Port>[] | undefined,
  key: Key,
  service: number,
  isIpv6: boolean,
): Tunnel<Port> | undefined {
  if (tunnels) for (const tunnel of tunnels) if (tunnel.accepts(key, service, isIpv6)) return tunnel;
  return undefined;
}
