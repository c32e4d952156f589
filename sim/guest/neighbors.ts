import type { Clock } from "../../datapath/base/clock.ts";
import { BROADCAST_MAC, formatIp, type IpAddress, multicastMac, solicitedNode } from "../../datapath/packet/address.ts";
import type { Arp, NeighborDiscovery } from "../../datapath/packet/layers.ts";
import { ArpOp, Icmp6Type } from "../../datapath/packet/protocols.ts";
import { ownsAddress } from "./config.ts";
import type { Incoming, Stack } from "./socket.ts";

const LIFETIME_MILLISECONDS = 60_000;
/** How long packets wait for an answer, which a link may delay. It is what Linux's three probes take. */
const PATIENCE_MILLISECONDS = 3000;
const ND_HOP_LIMIT = 255;
const SOLICITED_AND_OVERRIDE = 0x6000;

type Waiter = (mac: bigint) => void;

/** A guest's ARP and neighbor discovery, with their cache. */
export class Neighbors {
  private readonly stack: Stack;
  private readonly clock: Clock;
  private readonly known = new Map<string, { mac: bigint; expires: number }>();
  private readonly asked = new Map<string, { time: number; waiters: Waiter[] }>();

  constructor(stack: Stack, clock: Clock) {
    this.stack = stack;
    this.clock = clock;
  }

  /** Calls `waiter` once the MAC is known, which may be never. */
  resolve(target: IpAddress, source: IpAddress, waiter: Waiter): void {
    const name = formatIp(target);
    const entry = this.known.get(name);
    if (entry && entry.expires > this.clock.now) return waiter(entry.mac);
    const pending = this.asked.get(name);
    if (pending?.time === this.clock.now) {
      pending.waiters.push(waiter);
    } else {
      this.asked.set(name, { time: this.clock.now, waiters: [waiter] });
      this.ask(target, source);
    }
  }

  /** Discards whatever still waits for an answer. */
  giveUp(): void {
    this.asked.clear();
  }

  receiveArp({ op, sha, spa, tpa }: Arp): void {
    if (op !== ArpOp.request && op !== ArpOp.reply) return;
    const { config } = this.stack;
    const isAsked = op === ArpOp.request && ownsAddress(config, tpa) && !ownsAddress(config, spa);
    if (isAsked) {
      const arp = { op: ArpOp.reply, sha: config.mac, spa: tpa, tha: sha, tpa: spa };
      this.stack.sendTo(sha, { arp }, "neighbor");
    }
    this.learn(spa, sha, isAsked);
  }

  receiveDiscovery({ eth, ip, icmp }: Incoming, { target, sourceMac, targetMac }: NeighborDiscovery): void {
    if (!eth || (ip.ttl ?? 0) !== ND_HOP_LIMIT) return;
    if (icmp?.type === Icmp6Type.neighborAdvertisement) return this.learn(target, targetMac ?? eth.src, false);
    if (!ownsAddress(this.stack.config, target) || ip.src.value === 0n) return;
    const advertisement = {
      ip: { src: target, dst: ip.src, ttl: ND_HOP_LIMIT },
      icmp: { type: Icmp6Type.neighborAdvertisement, id: SOLICITED_AND_OVERRIDE },
      nd: { target, targetMac: this.stack.config.mac },
    };
    this.stack.sendTo(sourceMac ?? eth.src, advertisement, "neighbor");
    this.learn(ip.src, sourceMac ?? eth.src, true);
  }

  private ask(target: IpAddress, source: IpAddress): void {
    const { mac } = this.stack.config;
    if (target.version === 4) {
      const arp = { op: ArpOp.request, sha: mac, spa: source, tha: 0n, tpa: target };
      return this.stack.sendTo(BROADCAST_MAC, { arp }, "neighbor");
    }
    const group = solicitedNode(target);
    const solicitation = {
      ip: { src: source, dst: group, ttl: ND_HOP_LIMIT },
      icmp: { type: Icmp6Type.neighborSolicitation },
      nd: { target, sourceMac: mac },
    };
    this.stack.sendTo(multicastMac(group), solicitation, "neighbor");
  }

  /** As on Linux, what is merely overheard updates an entry but makes none. */
  private learn(address: IpAddress, mac: bigint, mayCreate: boolean): void {
    const name = formatIp(address);
    const pending = this.asked.get(name);
    if (!mayCreate && !pending && !this.known.has(name)) return;
    this.known.set(name, { mac, expires: this.clock.now + LIFETIME_MILLISECONDS });
    this.asked.delete(name);
    if (pending && this.clock.now - pending.time <= PATIENCE_MILLISECONDS)
      for (const waiter of pending.waiters) waiter(mac);
  }
}
