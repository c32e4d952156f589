/**
 * LACP for the interfaces of one Port row. A member may be used once it leads to the same system and key as the best
 * member does, and its partner says the same of it.
 */
import { isDeepStrictEqual } from "node:util";
import type { Clock, Timer } from "../base/clock.ts";
import { payloadOf } from "../bridge/control-frames.ts";
import { portMac } from "../bridge/port-mac.ts";
import type { Port } from "../bridge/port.ts";
import { TokenBucket } from "../bridge/token-bucket.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import type { LacpStatus } from "./bond.ts";
import { decodeLacpdu, encodeLacpdu, LacpState, type Party, SLOW_PROTOCOLS_TYPE } from "./lacpdu.ts";

export interface LacpConfig {
  readonly isActive: boolean;
  /** Whether it asks for a frame every second, and not every thirty. */
  readonly isFast: boolean;
  readonly system: bigint;
  readonly systemPriority: number;
  /** Whether members without a partner may be used while none has one. */
  readonly fallsBack: boolean;
  readonly members: readonly LacpMemberConfig[];
}

interface LacpMemberConfig {
  readonly port: Port;
  readonly id: number;
  readonly priority: number;
  readonly key: number;
}

export interface LacpMember {
  config: LacpMemberConfig;
  /** A partner that falls silent is first expired, and then forgotten. */
  status: "current" | "expired" | "defaulted";
  partner: Party;
  isAttached: boolean;
  isLinkUp: boolean;
  /** What the partner last heard from this end, as far as is known. */
  told: Party | undefined;
  receiveTimer: Timer | undefined;
  sendTimer: Timer | undefined;
  readonly allowance: TokenBucket;
}

const FAST = 1000;
const SLOW = 30_000;
const MISSES_TO_EXPIRE = 3;
/** Frames that a member may send in a second. It ends the argument when more than two ends share a wire. */
const BURST = 16;
const NOBODY: Party = { systemPriority: 0, system: 0n, key: 0, portPriority: 0, port: 0, state: 0 };

function compareParties(a: Party, b: Party): number {
  const bySystem = a.systemPriority - b.systemPriority || Number(a.system - b.system);
  return bySystem || a.portPriority - b.portPriority || a.port - b.port;
}

export class Lacp {
  members: readonly LacpMember[] = [];
  config: LacpConfig;
  status: LacpStatus = "configured";
  private readonly clock: Clock;
  private readonly statusChanged: (status: LacpStatus) => void;

  constructor(config: LacpConfig, clock: Clock, statusChanged: (status: LacpStatus) => void) {
    this.config = config;
    this.clock = clock;
    this.statusChanged = statusChanged;
  }

  /** With no members, it ends. */
  configure(config: LacpConfig): void {
    const old = this.members;
    this.config = config;
    const isKept = (member: LacpMember): boolean => config.members.some(({ port }) => port === member.config.port);
    for (const member of old) if (!isKept(member)) this.remove(member);
    this.members = config.members.map((own) => {
      const member = old.find((each) => each.config.port === own.port);
      return member ? Object.assign(member, { config: own }) : this.add(own);
    });
    this.update();
  }

  actorOf({ config, status, isAttached }: LacpMember): Party {
    const { isActive, isFast, system, systemPriority } = this.config;
    const state =
      (isActive ? LacpState.activity : 0) |
      (isFast ? LacpState.timeout : 0) |
      (this.members.length > 1 ? LacpState.aggregation : 0) |
      (isAttached ? LacpState.synchronized : 0) |
      (isAttached || this.status !== "negotiated" ? LacpState.collecting | LacpState.distributing : 0) |
      (status === "current" ? 0 : LacpState[status]);
    return { systemPriority, system, key: config.key, portPriority: config.priority, port: config.id, state };
  }

  mayEnable({ isAttached, partner, status }: LacpMember): boolean {
    return isAttached && (status === "defaulted" || (partner.state & LacpState.synchronized) !== 0);
  }

  private add(config: LacpMemberConfig): LacpMember {
    const { port } = config;
    const member: LacpMember = {
      config,
      status: "defaulted",
      partner: NOBODY,
      isAttached: false,
      isLinkUp: port.isLinkUp,
      told: undefined,
      receiveTimer: undefined,
      sendTimer: undefined,
      allowance: new TokenBucket(BURST / FAST, BURST),
    };
    port.attach("LACP", { take: (packet) => this.take(member, packet), faultsChanged: () => this.followLink(member) });
    if (this.config.isActive && port.isLinkUp) this.expire(member);
    return member;
  }

  private remove({ config: { port }, receiveTimer, sendTimer }: LacpMember): void {
    receiveTimer?.cancel();
    sendTimer?.cancel();
    port.attach("LACP", undefined);
    port.setFault("LACP", false);
  }

  private followLink(member: LacpMember): void {
    const { isLinkUp } = member.config.port;
    if (isLinkUp === member.isLinkUp) return;
    member.isLinkUp = isLinkUp;
    member.told = undefined;
    if (isLinkUp && this.config.isActive) this.expire(member);
    else this.forget(member);
    this.update();
  }

  private take(member: LacpMember, packet: Packet): boolean {
    if (packet.key[Word.ethType] !== SLOW_PROTOCOLS_TYPE) return false;
    const pdu = member.isLinkUp ? decodeLacpdu(payloadOf(packet)) : undefined;
    if (!pdu) return true;
    const isNews = member.status !== "current" || !isDeepStrictEqual(pdu.actor, member.partner);
    member.status = "current";
    member.partner = pdu.actor;
    this.await(member, this.config.isFast ? FAST : SLOW, () => this.expire(member));
    // A partner that has started afresh knows nothing of this end, and says so.
    if (isNews || pdu.partner.system !== this.config.system) member.told = undefined;
    if (member.told === undefined) this.update();
    return true;
  }

  private await(member: LacpMember, interval: number, giveUp: () => void): void {
    member.receiveTimer?.cancel();
    member.receiveTimer = this.clock.after(MISSES_TO_EXPIRE * interval, () => {
      giveUp();
      this.update();
    });
  }

  private expire(member: LacpMember): void {
    const state = (member.partner.state | LacpState.timeout) & ~LacpState.synchronized;
    member.status = "expired";
    member.partner = { ...member.partner, state };
    this.await(member, FAST, () => this.forget(member));
  }

  private forget(member: LacpMember): void {
    member.receiveTimer?.cancel();
    member.status = "defaulted";
    member.partner = NOBODY;
  }

  private update(): void {
    const lead = this.chooseLead();
    for (const member of this.members) {
      const { partner, status, config } = member;
      member.isAttached = lead
        ? status !== "defaulted" &&
          config.key === lead.config.key &&
          partner.key === lead.partner.key &&
          partner.system === lead.partner.system
        : this.config.fallsBack && status === "defaulted";
    }
    this.status = lead ? "negotiated" : "configured";
    this.statusChanged(this.status);
    for (const member of this.members) {
      member.config.port.setFault("LACP", !this.mayEnable(member));
      if (!isDeepStrictEqual(this.actorOf(member), member.told)) this.sendAfter(0, member);
    }
  }

  /** One that works is kept. Among the rest, the priorities of the system with the better priority decide. */
  private chooseLead(): LacpMember | undefined {
    const rank = (member: LacpMember): number =>
      member.status !== "current" ? 2 : member.isAttached && this.mayEnable(member) ? 0 : 1;
    const decider = (member: LacpMember): Party => [this.actorOf(member), member.partner].sort(compareParties)[0];
    return this.members
      .filter(({ status, partner }) => status !== "defaulted" && partner.system !== this.config.system)
      .sort((a, b) => rank(a) - rank(b) || compareParties(decider(a), decider(b)))
      .at(0);
  }

  private sendAfter(milliseconds: number, member: LacpMember): void {
    member.sendTimer?.cancel();
    member.sendTimer = this.clock.after(milliseconds, () => {
      const { config, partner, status, isLinkUp } = member;
      if (!isLinkUp || (!this.config.isActive && status === "defaulted")) return;
      if (!member.allowance.take(1, this.clock.now)) return this.sendAfter(FAST, member);
      member.told = this.actorOf(member);
      config.port.post(encodeLacpdu(portMac(config.port), { actor: member.told, partner }));
      this.sendAfter(partner.state & LacpState.timeout ? FAST : SLOW, member);
    });
  }
}
