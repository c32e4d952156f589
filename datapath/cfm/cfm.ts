/** Connectivity fault management on a port. It sends heartbeats, and judges those it has heard every 3.5 intervals. */
import type { Clock, Timer } from "../base/clock.ts";
import type { Random } from "../base/random.ts";
import { isAddressedTo, payloadOf } from "../bridge/control-frames.ts";
import { portMac } from "../bridge/port-mac.ts";
import type { Port } from "../bridge/port.ts";
import { encodeFrame } from "../packet/codec.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import { type Ccm, CCM_MAC, CFM_TYPE, decodeCcm, encodeCcm } from "./ccm.ts";

export interface CfmConfig {
  readonly mpid: number;
  /** In milliseconds. */
  readonly interval: number;
  readonly isExtended: boolean;
  /** Whether any traffic shows that the one remote end is alive. */
  readonly isOnDemand: boolean;
  /** Tells the remote ends not to use this port. */
  readonly isDown: boolean;
  readonly vlan: number | "random" | undefined;
  readonly priority: number | undefined;
}

type CfmFault = "recv" | "rdi" | "maid" | "loopback" | "overflow" | "interval";

export interface Remote {
  last: Ccm;
  heardAt: number;
  /** Whether it has been heard since the last check. */
  isFresh: boolean;
  /** Its faultless messages since health was last worked out. */
  healthy: number;
}

const INTERVALS_PER_CHECK = 3.5;
const CHECKS_PER_HEALTH = 6;
const MAX_REMOTES = 256;
const DEMAND = { shortestInterval: 500, longestSilence: 100 };

export class Cfm {
  readonly config: CfmConfig;
  readonly remotes: Map<number, Remote> = new Map();
  faults: readonly CfmFault[] = [];
  flaps = 0;
  /** A percentage, once it is known. */
  health: number | undefined = undefined;
  isRemoteUp = true;
  nextSend = 0;
  nextCheck = 0;
  private readonly port: Port;
  private readonly clock: Clock;
  private readonly random: Random;
  private readonly noticed = new Set<CfmFault>();
  private sequence = 0;
  private checks = 0;
  private packetsSeen = 0;
  private sendTimer: Timer | undefined = undefined;
  private checkTimer: Timer | undefined = undefined;

  constructor(port: Port, config: CfmConfig) {
    const { clock, random, name } = port.bridge.switch;
    this.port = port;
    this.config = config;
    this.clock = clock;
    this.random = random.fork(`cfm ${name} ${port.name}`);
    port.attach("CFM", { take: (packet) => this.take(packet) });
    this.send();
    this.scheduleCheck();
  }

  stop(): void {
    this.sendTimer?.cancel();
    this.checkTimer?.cancel();
    this.port.attach("CFM", undefined);
    this.port.setFault("CFM", false);
  }

  private get address(): number {
    return this.config.isExtended ? CCM_MAC.extended : CCM_MAC.standard;
  }

  private send(): void {
    const { mpid, interval, isExtended, isDown, vlan, priority } = this.config;
    const hasRemoteDefect = this.faults.includes("recv");
    const payload = encodeCcm({ mpid, sequence: ++this.sequence, interval, hasRemoteDefect, isDown }, isExtended);
    const id = vlan === "random" ? 1 + this.random.below(4094) : vlan;
    const vlans = id || priority ? [{ id: id ?? 0, priority }] : [];
    this.port.post(
      encodeFrame({ eth: { src: portMac(this.port), dst: BigInt(this.address), vlans, type: CFM_TYPE }, payload }),
    );
    this.nextSend = this.clock.now + interval;
    this.sendTimer = this.clock.after(interval, () => this.send());
  }

  private take(packet: Packet): boolean {
    const { key } = packet;
    if (key[Word.ethType] !== CFM_TYPE || !isAddressedTo(packet, this.address)) return false;
    // On a tunnel that takes any key, a message with one is a guest's.
    if (this.port.config.tunnel?.inKey === "flow" && key[Word.tunId] | key[Word.tunId + 1]) return false;
    const ccm = decodeCcm(payloadOf(packet), this.config.isExtended);
    if (ccm === "foreign") this.noticed.add("maid");
    else if (ccm) this.hear(ccm);
    return true;
  }

  private hear(ccm: Ccm): void {
    const known = this.remotes.get(ccm.mpid);
    const faults: CfmFault[] = [];
    if (ccm.interval !== this.config.interval) faults.push("interval");
    if (ccm.hasRemoteDefect) faults.push("rdi");
    if (!known && this.remotes.size >= MAX_REMOTES) faults.push("overflow");
    for (const fault of faults) this.noticed.add(fault);
    if (faults.includes("overflow")) return;
    const isHealthy = faults.length === 0 && (!known || ccm.sequence === known.last.sequence + 1);
    const healthy = (known?.healthy ?? 0) + Number(isHealthy);
    this.remotes.set(ccm.mpid, { last: ccm, heardAt: this.clock.now, isFresh: true, healthy });
  }

  private scheduleCheck(): void {
    const { interval, isOnDemand } = this.config;
    const wait = INTERVALS_PER_CHECK * Math.max(interval, isOnDemand ? DEMAND.shortestInterval : 0);
    this.nextCheck = this.clock.now + wait;
    this.checkTimer = this.clock.after(wait, () => this.check());
  }

  private check(): void {
    const { remotes, noticed, config } = this;
    const { packets } = this.port.rx;
    const hasTraffic = config.isOnDemand && remotes.size === 1 && packets > this.packetsSeen;
    this.packetsSeen = packets;
    if (++this.checks % CHECKS_PER_HEALTH === 0) this.measureHealth();
    for (const [mpid, remote] of remotes) {
      const isVouchedFor = hasTraffic && this.clock.now - remote.heardAt < DEMAND.longestSilence * config.interval;
      if (!remote.isFresh && !isVouchedFor) remotes.delete(mpid);
      remote.isFresh = false;
    }
    if (remotes.size === 0) noticed.add("recv");
    if (remotes.has(config.mpid)) noticed.add("loopback");
    if (noticed.size > 0 !== this.faults.length > 0) this.flaps++;
    this.faults = [...noticed].sort();
    noticed.clear();
    this.isRemoteUp = ![...remotes.values()].some(({ last }) => last.isDown);
    this.port.setFault("CFM", this.faults.length > 0 || !this.isRemoteUp);
    this.scheduleCheck();
  }

  /** It means something only with one remote end. */
  private measureHealth(): void {
    const remotes = [...this.remotes.values()];
    const share = (remotes.at(0)?.healthy ?? 0) / (CHECKS_PER_HEALTH * INTERVALS_PER_CHECK);
    this.health = remotes.length > 1 ? undefined : Math.min(100, Math.floor(100 * share));
    for (const remote of remotes) remote.healthy = 0;
  }
}
