/** Writes a tunnel's headers into a packet's headroom, so that the frame is neither copied nor changed. */
import type { DropReason, TraceNode } from "../bridge/trace.ts";
import { type Key, Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { Ecn, EthType, Geneve, HeaderSize, IpProto, MAX_IP_LENGTH, Stt, Vxlan } from "../packet/protocols.ts";
import { TunnelDrop } from "./drops.ts";
import { geneveOptionsSize, MAX_GENEVE_OPTIONS_SIZE, writeGeneve } from "./geneve.ts";
import { greFlags, greSize, writeGre } from "./gre.ts";
import { wrapInLisp } from "./lisp.ts";
import type { LocalAddresses } from "./local-addresses.ts";
import { flowSourcePort, Outer } from "./outer.ts";
import { MAX_STT_FRAME, segmentRoom, splitStt, writeSegment, writeStt } from "./stt.ts";
import type { Tunnel } from "./tunnel.ts";
import { writeVxlan } from "./vxlan.ts";

/** Takes a frame for the underlay. It is borrowed. */
export type Emit = (frame: Uint8Array, trace?: TraceNode) => void;

const DEFAULT_TTL = 64;

/** Returns whether any of the words was not zero. */
function copyAddress(to: Int32Array, from: Int32Array, at: number, isIpv6: boolean): boolean {
  let bits = (to[0] = from[at]);
  if (isIpv6) for (let index = 1; index < 4; index++) bits |= to[index] = from[at + index];
  return bits !== 0;
}

export class Encapsulator {
  private readonly outer = new Outer();
  private readonly addresses: LocalAddresses;
  private sttFrames = 0;

  constructor(addresses: LocalAddresses) {
    this.addresses = addresses;
  }

  send(tunnel: Tunnel, packet: Packet, emit: Emit, trace?: TraceNode): DropReason | undefined {
    const failure = this.chooseAddresses(tunnel, packet.key);
    if (failure) return failure;
    this.chooseSettings(tunnel, packet.key);
    if (tunnel.type === "stt") return this.sendStt(packet, emit, trace);
    if (tunnel.type === "lisp") return this.sendLisp(packet, emit, trace);
    const size = tunnel.type === "gre" ? this.wrapInGre(tunnel, packet) : this.wrapInUdp(tunnel, packet);
    if (size === 0) return TunnelDrop.tooLarge;
    emit(packet.frameWithHeader(size), trace);
    return undefined;
  }

  private chooseAddresses({ remote, local, config }: Tunnel, key: Key): DropReason | undefined {
    const { outer } = this;
    const isIpv6 = (outer.isIpv6 = remote ? remote.length === 4 : key[Word.tunDst] === 0);
    if (remote) copyAddress(outer.dst, remote, 0, isIpv6);
    else if (!copyAddress(outer.dst, key, isIpv6 ? Word.tunIpv6Dst : Word.tunDst, isIpv6))
      return TunnelDrop.noDestination;
    if (config.localIp === "flow" && copyAddress(outer.src, key, isIpv6 ? Word.tunIpv6Src : Word.tunSrc, isIpv6)) {
      return undefined;
    }
    const source = local?.length === (isIpv6 ? 4 : 1) ? local : this.addresses.first(isIpv6);
    if (!source) return TunnelDrop.noSource;
    copyAddress(outer.src, source, 0, isIpv6);
    return undefined;
  }

  private chooseSettings({ config, outKey, dstPort }: Tunnel, key: Key): void {
    const { outer } = this;
    const { tos = 0, ttl = DEFAULT_TTL } = config;
    const isIp = key[Word.ethType] === EthType.ipv4 || key[Word.ethType] === EthType.ipv6;
    const ecn = key[Word.ipTos] & Ecn.mask;
    // The outer header can carry a congestion mark if the inner one can, but starts without one.
    outer.tos = ((tos === "inherit" ? key[Word.ipTos] : tos) & ~Ecn.mask) | (ecn === Ecn.congested ? Ecn.capable : ecn);
    outer.ttl = ttl !== "inherit" ? ttl : isIp ? key[Word.ipTtl] : DEFAULT_TTL;
    outer.dontFragment = config.dontFragment ?? true;
    outer.hasChecksum = config.csum ?? false;
    outer.keyHigh = outKey ? outKey[0] : key[Word.tunId];
    outer.keyLow = outKey ? outKey[1] : key[Word.tunId + 1];
    outer.srcPort = flowSourcePort(key);
    outer.dstPort = dstPort;
  }

  /** Makes room for `size` bytes of headers. False if an IP datagram cannot hold them and the frame. */
  private makeRoom(packet: Packet, size: number): boolean {
    packet.reserveHeadroom(size);
    return size + packet.length - HeaderSize.ethernet <= MAX_IP_LENGTH;
  }

  /** Returns the size of all the headers, or 0 if they do not fit. */
  private wrapInUdp({ type, config, tlvMap }: Tunnel, packet: Packet): number {
    const { outer } = this;
    const own = type === "geneve" ? Geneve.size + geneveOptionsSize(packet.key, tlvMap) : Vxlan.size;
    const size = outer.size + HeaderSize.udp + own;
    if (own > Geneve.size + MAX_GENEVE_OPTIONS_SIZE || !this.makeRoom(packet, size)) return 0;
    if (type === "geneve") writeGeneve(packet, packet.start - own, outer, tlvMap);
    else writeVxlan(packet, packet.start - own, outer, config.gbp ?? false);
    outer.writeUdp(packet.view, packet.start - size, packet.start + packet.length);
    return size;
  }

  private wrapInGre({ config }: Tunnel, packet: Packet): number {
    const { outer } = this;
    const flags = greFlags(outer.hasChecksum, config.outKey !== undefined);
    const size = outer.size + greSize(flags);
    if (!this.makeRoom(packet, size)) return 0;
    writeGre(packet, outer, flags);
    outer.writeIp(packet.view, packet.start - size, packet.start + packet.length, IpProto.gre);
    return size;
  }

  private sendLisp(packet: Packet, emit: Emit, trace?: TraceNode): DropReason | undefined {
    if (packet.l4 < 0) return TunnelDrop.notIp;
    const frame = wrapInLisp(packet, this.outer);
    if (frame.length - HeaderSize.ethernet > MAX_IP_LENGTH) return TunnelDrop.tooLarge;
    emit(frame, trace);
    return undefined;
  }

  private sendStt(packet: Packet, emit: Emit, trace?: TraceNode): DropReason | undefined {
    const { outer } = this;
    const frameSize = Stt.size + packet.length;
    if (frameSize > MAX_STT_FRAME) return TunnelDrop.tooLarge;
    const id = (this.sttFrames = (this.sttFrames + 1) | 0);
    const size = outer.size + HeaderSize.tcp + Stt.size;
    packet.reserveHeadroom(size);
    writeStt(packet, outer);
    if (frameSize <= segmentRoom(outer)) {
      writeSegment(packet.view, packet.start - size, packet.start + packet.length, outer, id, frameSize, 0);
      emit(packet.frameWithHeader(size), trace);
    } else for (const segment of splitStt(packet.frameWithHeader(Stt.size), outer, id)) emit(segment, trace);
    return undefined;
  }
}
