/** Packets that wait for a router to learn their next hop's MAC address. */
import type { Timer } from "../../../datapath/base/clock.ts";
import type { TraceNode } from "../../../datapath/bridge/trace.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import { formatIp, type IpVersion, parseMac } from "../../../datapath/packet/address.ts";
import { macBytes } from "../../../datapath/packet/bytes.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { Packet } from "../../../datapath/packet/packet.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { addressArgument, findMacBinding, portNamed, portOf } from "./context.ts";
import type { PinctrlHost } from "./host.ts";
import { giveUp, note } from "./outcome.ts";
import { packetInContext, sendTo } from "./packet-out.ts";

/** OVN's limits: next hops on one chassis, packets for each, and milliseconds since the last of those came. */
export const MAX_HELD_NEXT_HOPS = 1000;
const MAX_HELD_PACKETS = 3;
export const HOLD_TIME = 10_000;

interface Held {
  readonly packet: Packet;
  readonly trace: TraceNode | undefined;
  readonly resume: readonly Action[] | undefined;
}

interface Queue {
  readonly port: PortBinding;
  readonly nextHop: string;
  readonly packets: Held[];
  /** A router asks for an unclaimed virtual address even if it has a binding. Only a new MAC is an answer then. */
  formerMac: string | undefined;
  expiry?: Timer;
}

export class HeldPackets {
  private readonly host: PinctrlHost;
  private readonly queues = new Map<string, Queue>();

  constructor(host: PinctrlHost) {
    this.host = host;
  }

  hold(packet: Packet, version: IpVersion, trace: TraceNode | undefined, resume?: readonly Action[]): void {
    const { sb, clock } = this.host;
    const outport = portOf(sb, packet.key, "outport");
    // A chassisredirect port's neighbors are learned by the port that it stands for.
    const port = portNamed(sb, outport?.options.get("distributed-port")) ?? outport;
    if (!port) return;
    const nextHop = formatIp(addressArgument(packet.key, version));
    const name = `${nextHop} ${outport?.logical_port}`;
    if (!this.queues.has(name) && this.queues.size >= MAX_HELD_NEXT_HOPS) {
      giveUp(trace, "hold-queue-full", `the controller already holds packets for ${MAX_HELD_NEXT_HOPS} next hops`);
      return;
    }
    const formerMac = findMacBinding(sb, port, nextHop)?.mac;
    const queue = this.queues.get(name) ?? { port, nextHop, packets: [], formerMac };
    this.queues.set(name, queue);
    const text = `the controller holds the packet until ${port.logical_port} learns the MAC address of ${nextHop}`;
    if (queue.packets.push({ packet, resume, trace: note(trace, text) }) > MAX_HELD_PACKETS) {
      const reason = `the controller holds only the last ${MAX_HELD_PACKETS} packets for ${nextHop}`;
      giveUp(queue.packets.shift()?.trace, "hold-queue-full", reason);
    }
    queue.expiry?.cancel();
    queue.expiry = clock.after(HOLD_TIME, () => {
      this.queues.delete(name);
      for (const held of queue.packets) giveUp(held.trace, "hold-expired", `${nextHop} never gave its MAC address`);
    });
  }

  /** Sends on the packets whose next hop is now known. Returns whether there were any. */
  release(): boolean {
    if (this.queues.size === 0) return false;
    const waiting = new Set(this.queues.keys());
    let released = false;
    for (const [name, queue] of this.queues) {
      const { port, nextHop, packets, formerMac, expiry } = queue;
      const binding = findMacBinding(this.host.sb, port, nextHop);
      const mac = binding && parseMac(binding.mac);
      if (mac === undefined || binding?.mac === formerMac) continue;
      // An answer frees one queue. The gateway port's own goes before that of its chassisredirect port.
      const own = `${nextHop} ${port.logical_port}`;
      if (name !== own && waiting.has(own)) {
        queue.formerMac = binding?.mac;
        for (const held of packets)
          note(held.trace, `${nextHop} answers, but OVN sends on only a floating IP's packets`);
        continue;
      }
      this.queues.delete(name);
      expiry?.cancel();
      for (const { packet, trace, resume } of packets) {
        this.sendOn(
          packet,
          mac,
          note(trace, `${nextHop} is at ${binding?.mac}, so the controller sends the packet on`),
          resume,
        );
      }
      released = true;
    }
    return released;
  }

  /** Whether a router port with this MAC is waiting for an answer. */
  isAsking(mac: string): boolean {
    for (const { port } of this.queues.values()) if (port.mac.at(0)?.toLowerCase().startsWith(mac)) return true;
    return false;
  }

  stop(): void {
    for (const { expiry } of this.queues.values()) expiry?.cancel();
  }

  private sendOn({ frame, key }: Packet, mac: bigint, trace: TraceNode | undefined, resume: Held["resume"]): void {
    frame.set(macBytes(mac));
    const packet = packetInContext(frame, key);
    packet.key[Word.pktMark] = key[Word.pktMark];
    if (resume) this.host.bridge().packetOut(packet, resume, trace);
    else sendTo(this.host, this.host.layout.remoteOutput, packet, trace);
  }
}
