/** Several ports that NORMAL treats as one. Which of them are used follows their links, after a delay, and LACP. */
import type { Timer } from "../base/clock.ts";
import type { Bridge } from "../bridge/bridge.ts";
import { drops } from "../bridge/drops.ts";
import { isGratuitousArp, isMulticast, readMac } from "../bridge/normal/addresses.ts";
import { leavesUntagged, TRUNK_ALL } from "../bridge/normal/vlan.ts";
import type { Port } from "../bridge/port.ts";
import type { DropReason } from "../bridge/trace.ts";
import { hashConnection, hashFields } from "../bridge/translate/hash.ts";
import type { Translation } from "../bridge/translate/translation.ts";
import { BROADCAST_MAC } from "../packet/address.ts";
import { encodeFrame } from "../packet/codec.ts";
import { Word } from "../packet/key.ts";
import { ArpOp, EthType } from "../packet/protocols.ts";
import { Balancer } from "./balancer.ts";

type BondMode = "active-backup" | "balance-slb" | "balance-tcp";

/** `configured` is LACP without a partner. */
export type LacpStatus = "off" | "configured" | "negotiated";

/** Times are in milliseconds. */
export interface BondConfig {
  readonly mode: BondMode;
  readonly upDelay: number;
  readonly downDelay: number;
  /** How often links are looked at. With 0, a change is noticed at once. */
  readonly pollInterval: number;
  readonly hashBasis: number;
  /** 0 never rebalances. */
  readonly rebalanceInterval: number;
  /** Whether it acts as active-backup while LACP has no partner. */
  readonly fallsBack: boolean;
  /** The member that is active whenever it can be. */
  readonly primary: string | undefined;
  /** Whether balance-slb takes multicast on every member. */
  readonly allMembersActive: boolean;
}

export interface Member {
  readonly port: Port;
  enabled: boolean;
  /** Runs while the link's state is not yet believed. */
  delay: (Timer & { readonly due: number }) | undefined;
}

const NO_ADDRESS = { version: 4, value: 0n } as const;

export class Bond {
  readonly name: string;
  readonly bridge: Bridge;
  readonly balancer: Balancer;
  members: readonly Member[] = [];
  config: BondConfig;
  active: Member | undefined = undefined;
  lacpStatus: LacpStatus = "off";

  constructor(name: string, bridge: Bridge, config: BondConfig) {
    this.name = name;
    this.bridge = bridge;
    this.config = config;
    this.balancer = new Balancer(this, bridge.switch);
    bridge.macTable.hasBonds = true;
  }

  /** With no ports, it ends. */
  configure(config: BondConfig, ports: readonly Port[]): void {
    const old = this.members;
    this.config = config;
    this.members = ports.map(
      (port) => old.find((member) => member.port === port) ?? { port, enabled: port.live, delay: undefined },
    );
    for (const { port, delay } of old.filter((member) => !this.members.includes(member))) {
      delay?.cancel();
      if (port.bond !== this) continue;
      port.bond = undefined;
      port.attach("bond", undefined);
      this.bridge.forget(port);
    }
    for (const port of ports) {
      if (port.bond !== this || (port !== ports[0] && port === old.at(0)?.port)) this.bridge.forget(port);
      port.bond = this;
      port.attach("bond", { faultsChanged: () => this.update() });
    }
    this.update();
  }

  setLacpStatus(status: LacpStatus): void {
    this.lacpStatus = status;
    this.update();
  }

  /** Makes an enabled member the active one. */
  activate(member: Member | undefined): void {
    if (member === this.active) return;
    const hadOne = this.active !== undefined;
    this.active = member;
    this.bridge.switch.invalidate();
    if (hadOne || this.bridge.macTable.entries().length > 0) this.announceMacs();
  }

  /** The member by which a packet leaves. If there is none, the trace says why. */
  choose(pass: Translation, vlan: number): Port | undefined {
    const failure = this.failure();
    const { working, decision, call } = pass;
    let member = this.active;
    if (failure || !member) {
      pass.drop(failure ?? drops.bond(this.name, "has no member that is up"));
      return undefined;
    }
    if (this.mode !== "active-backup") {
      const basis = this.config.hashBasis ^ (vlan << 16);
      const hash =
        this.mode === "balance-tcp" ? hashConnection(working, basis) : hashFields(working, ["eth_src"], basis);
      const bucket = this.balancer.bucketFor(hash, member);
      decision.counters.push(bucket.traffic);
      member = bucket.member;
    }
    call.trace?.add({ kind: "note", text: `Bond ${this.name} (${this.mode}) chooses ${member.port.name}.` });
    return member.port;
  }

  /** Why a packet that arrives by a member is not taken. Without LACP, the far end floods to every member. */
  refusal({ working, bridge }: Translation, port: Port, vlan: number): DropReason | undefined {
    const refuse = (text: string): DropReason => drops.bondDuplicate(this.name, text);
    if (this.lacpStatus === "negotiated") {
      const isEnabled = port.live || this.members.some((member) => member.port === port && member.enabled);
      return isEnabled ? undefined : drops.bond(this.name, `takes nothing by ${port.name}, which is disabled`);
    }
    const failure = this.failure();
    if (failure) return failure;
    const isBackup = port !== this.active?.port;
    if (this.mode === "active-backup")
      return isBackup ? refuse(`takes nothing by its backup, ${port.name}`) : undefined;
    if (isBackup && !this.config.allMembersActive && isMulticast(readMac(working, Word.ethDst))) {
      return refuse(`takes multicast only by its active member, which ${port.name} is not`);
    }
    const source = readMac(working, Word.ethSrc);
    const home = bridge.macTable.find(source, vlan)?.port;
    if (!home || home.bond === this) return undefined;
    if (isGratuitousArp(working)) {
      bridge.switch.invalidate();
      if (!bridge.macTable.isLocked(source, vlan)) return undefined;
    }
    return refuse(`takes it for a reflection, because its source is known to be behind ${home.name}`);
  }

  private get mode(): BondMode {
    return this.lacpStatus === "configured" ? "active-backup" : this.config.mode;
  }

  private failure(): DropReason | undefined {
    if (this.lacpStatus === "configured" && !this.config.fallsBack) {
      return drops.bond(this.name, "is disabled, because LACP has found no partner");
    }
    const lacksLacp = this.lacpStatus === "off" && this.config.mode === "balance-tcp";
    return lacksLacp ? drops.bond(this.name, "is disabled, because balance-tcp needs LACP") : undefined;
  }

  private update(): void {
    for (const member of this.members) this.follow(member);
    const enabled = this.members.filter((member) => member.enabled);
    // With nothing else to use, there is no point in waiting out a delay.
    const eager = enabled.length === 0 ? this.members.find(({ port }) => port.live) : undefined;
    if (eager) return this.enable(eager, true);
    const primary = this.mode === "active-backup" && enabled.find(({ port }) => port.name === this.config.primary);
    this.activate(primary || (enabled.find((member) => member === this.active) ?? enabled.at(0)));
    this.bridge.switch.invalidate();
  }

  private follow(member: Member): void {
    const { live } = member.port;
    const { clock } = this.bridge.switch;
    const { upDelay, downDelay, pollInterval } = this.config;
    const untilPoll = pollInterval && pollInterval - (clock.now % pollInterval);
    const wait = untilPoll + (live ? upDelay : downDelay);
    if (live === member.enabled || wait <= 0) this.setEnabled(member, live);
    else member.delay ??= { ...clock.after(wait, () => this.enable(member, live)), due: clock.now + wait };
  }

  private enable(member: Member, isEnabled: boolean): void {
    this.setEnabled(member, isEnabled);
    this.update();
  }

  private setEnabled(member: Member, isEnabled: boolean): void {
    // A balanced member that fails takes its MACs along, even if it is not the active one.
    if (member.enabled && !isEnabled && member !== this.active && this.mode === "balance-slb") this.announceMacs();
    member.delay?.cancel();
    member.delay = undefined;
    member.enabled = isEnabled;
  }

  /** The far end does not know that this is a bond, so it is sent a frame from each MAC that may have moved. */
  private announceMacs(): void {
    this.bridge.switch.clock.defer(() => {
      const port = this.active?.port;
      if (!port || this.lacpStatus === "negotiated" || this.failure()) return;
      for (const { mac, vlan, port: home } of this.bridge.macTable.entries()) {
        if (home.bond === this) continue;
        const src = BigInt(mac);
        const vlans = vlan === 0 || leavesUntagged(port.config.vlan ?? TRUNK_ALL, vlan) ? [] : [{ id: vlan }];
        const arp = { op: ArpOp.reverseRequest, sha: src, spa: NO_ADDRESS, tha: src, tpa: NO_ADDRESS };
        port.post(encodeFrame({ eth: { src, dst: BROADCAST_MAC, vlans, type: EthType.rarp }, arp }));
      }
    });
  }
}
