import type { Clock } from "../base/clock.ts";
import { InputError } from "../base/errors.ts";
import type { DropReason, TraceNode } from "../bridge/trace.ts";
import { type Key, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { EthType } from "../packet/protocols.ts";
import type { TunnelConfig, TunnelType } from "./config.ts";
import { hasRightChecksums, readTunnelFields, unwrap } from "./decapsulate.ts";
import { TunnelDrop } from "./drops.ts";
import { type Emit, Encapsulator } from "./encapsulate.ts";
import { type AddressOwner, LocalAddresses } from "./local-addresses.ts";
import { SttReassembler } from "./stt.ts";
import type { TlvMap } from "./tlv-map.ts";
import { serviceOf, Tunnel } from "./tunnel.ts";

export type { Tunnel } from "./tunnel.ts";

/** The tunnel ports of one switch, whichever bridges they are on. */
export class Tunnels<Port> {
  /** Why the last `receive` gave no port. */
  dropReason: DropReason = TunnelDrop.noPort;
  /** By the last word of the remote address. Each list is in order of rank, as is that for remote_ip=flow. */
  private readonly byRemote = new Map<number, readonly Tunnel<Port>[]>();
  private open: readonly Tunnel<Port>[] = [];
  private readonly listeners = new Map<number, { readonly type: TunnelType; ports: number }>();
  private readonly addresses: LocalAddresses;
  private readonly encapsulator: Encapsulator;
  private readonly segments: SttReassembler;

  constructor(clock: Clock, owner: AddressOwner) {
    this.addresses = new LocalAddresses(owner);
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
    const others = this.listOf(tunnel);
    if (others.some((other) => other.clashesWith(tunnel))) {
      throw new InputError(`another ${tunnel.type} port already has the same remote_ip, local_ip and key`, {
        hint: "Give one of them another key.",
      });
    }
    listener.ports++;
    this.listeners.set(tunnel.service, listener);
    this.setList(
      tunnel,
      [...others, tunnel].sort((a, b) => a.rank - b.rank),
    );
    return tunnel;
  }

  remove(tunnel: Tunnel<Port>): void {
    const all = this.listOf(tunnel);
    const listener = this.listeners.get(tunnel.service);
    if (!listener || !all.includes(tunnel)) return;
    if (--listener.ports === 0) this.listeners.delete(tunnel.service);
    this.setList(
      tunnel,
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

  private listOf({ remote }: Tunnel<Port>): readonly Tunnel<Port>[] {
    return remote ? (this.byRemote.get(remote[remote.length - 1]) ?? []) : this.open;
  }

  private setList({ remote }: Tunnel<Port>, list: readonly Tunnel<Port>[]): void {
    if (remote) this.byRemote.set(remote[remote.length - 1], list);
    else this.open = list;
  }

  private drop(reason: DropReason): undefined {
    this.dropReason = reason;
  }

  private find(key: Key, service: number, isIpv6: boolean): Tunnel<Port> | undefined {
    const list = this.byRemote.get(key[isIpv6 ? Word.tunIpv6Src + 3 : Word.tunSrc]);
    const fixed = list && firstAccepting(list, key, service, isIpv6);
    if (this.open.length === 0) return fixed;
    const open = firstAccepting(this.open, key, service, isIpv6);
    return fixed && (!open || fixed.rank < open.rank) ? fixed : open;
  }
}

function firstAccepting<Port>(
  tunnels: readonly Tunnel<Port>[],
  key: Key,
  service: number,
  isIpv6: boolean,
): Tunnel<Port> | undefined {
  for (let at = 0; at < tunnels.length; at++) if (tunnels[at].accepts(key, service, isIpv6)) return tunnels[at];
  return undefined;
}
