import type { Clock } from "../../datapath/base/clock.ts";
import type { Random } from "../../datapath/base/random.ts";
import type { DropReason } from "../../datapath/bridge/trace.ts";
import { Reassembler } from "../../datapath/conntrack/reassembly.ts";
import { formatIp, formatMac, type IpAddress } from "../../datapath/packet/address.ts";
import { decodeFrame, encodeFrame } from "../../datapath/packet/codec.ts";
import { fragmentFrame } from "../../datapath/packet/fragment.ts";
import type { DatagramLayers, DecodedFrame } from "../../datapath/packet/layers.ts";
import { Packet } from "../../datapath/packet/packet.ts";
import type { PacketRole } from "../trace/model.ts";
import { type GuestConfig, nextHop, ownsAddress, sourceFor } from "./config.ts";
import { Neighbors } from "./neighbors.ts";
import { Servers } from "./servers.ts";
import type { Incoming, Outgoing, Socket, Stack } from "./socket.ts";

const MULTICAST_BIT = 1n << 40n;

export interface GuestHost {
  readonly clock: Clock;
  transmit(guest: Guest, frame: Uint8Array, role: PacketRole): void;
  /** Hears of each datagram that reaches the guest's servers. */
  served(guest: Guest, datagram: Incoming): void;
}

/** A machine with one interface and just enough of a network stack to hold a conversation. */
export class Guest implements Stack {
  readonly config: GuestConfig;
  readonly random: Random;
  /** The client that is running, if one is. */
  socket: Socket | undefined;
  private readonly host: GuestHost;
  private readonly neighbors: Neighbors;
  private readonly servers: Servers = new Servers(this);
  private reassembler: Reassembler | undefined;

  constructor(config: GuestConfig, random: Random, host: GuestHost) {
    this.config = config;
    this.random = random;
    this.host = host;
    this.neighbors = new Neighbors(this, host.clock);
  }

  /** Discards packets that still wait for a neighbor, so that they cannot turn up in a later step. */
  giveUp(): void {
    this.neighbors.giveUp();
  }

  send(datagram: Outgoing, role: PacketRole): void {
    const { src, dst, dontFragment } = datagram.ip;
    const hop = nextHop(this.config, dst);
    this.neighbors.resolve(hop, sourceFor(this.config, hop) ?? src, (mac) => {
      const id = this.random.below(0x10000);
      const frame = this.encode(mac, src.version === 4 ? { ...datagram, ip: { ...datagram.ip, id } } : datagram);
      const pieces = dontFragment ? [frame] : fragmentFrame(frame, this.config.mtu, id);
      for (const piece of pieces) this.host.transmit(this, piece, role);
    });
  }

  sendTo(mac: bigint, layers: DatagramLayers, role: PacketRole): void {
    this.host.transmit(this, this.encode(mac, layers), role);
  }

  /** Takes a frame that it may keep. Says why, if the frame was sent to this guest alone and is of no use to it. */
  receive(frame: Uint8Array): DropReason | undefined {
    const decoded = decodeFrame(frame);
    const { eth, arp, ip, problems } = decoded;
    const { name, mac } = this.config;
    if (!eth) return undefined;
    const isMulticast = (eth.dst & MULTICAST_BIT) !== 0n;
    if (!isMulticast && eth.dst !== mac) {
      return { code: "wrong-mac", text: `the frame is for ${formatMac(eth.dst)}, but ${name} has ${formatMac(mac)}` };
    }
    if (problems.length > 0) return { code: "damaged", text: `${name} discards a damaged frame: ${problems[0]}` };
    if (arp) this.neighbors.receiveArp(arp);
    if (!ip) return undefined;
    const whole = ip.fragment ? this.reassemble(frame) : decoded;
    const refusal = whole?.ip && this.receiveIp({ ...whole, ip: whole.ip });
    return isMulticast ? undefined : refusal;
  }

  private receiveIp(datagram: Incoming): DropReason | undefined {
    if (datagram.nd) {
      this.neighbors.receiveDiscovery(datagram, datagram.nd);
      return undefined;
    }
    const isOwn = ownsAddress(this.config, datagram.ip.dst);
    const answer = (isOwn || this.socket?.hearsAnyAddress) && this.socket?.receive(datagram);
    if (answer) return answer === true ? undefined : answer;
    if (!isOwn) return this.wrongAddress(datagram.ip.dst);
    this.host.served(this, datagram);
    return this.servers.receive(datagram);
  }

  private wrongAddress(address: IpAddress): DropReason {
    const text = `the packet is for ${formatIp(address)}, which is not an address of ${this.config.name}`;
    return { code: "wrong-address", text };
  }

  private reassemble(frame: Uint8Array): DecodedFrame | undefined {
    const packet = Packet.from(frame);
    this.reassembler ??= new Reassembler(this.host.clock);
    return this.reassembler.add(packet, 0) ? decodeFrame(packet.frame) : undefined;
  }

  private encode(dst: bigint, layers: DatagramLayers): Uint8Array {
    const { mac, vlan } = this.config;
    return encodeFrame({ eth: { src: mac, dst, vlans: vlan ? [{ id: vlan }] : undefined }, ...layers });
  }
}
