/** IGMP and MLD snooping (RFC 4541): multicast goes to the ports that have joined its group, and to routers. */
import type { Timer } from "../../base/clock.ts";
import { BROADCAST_MAC, formatIp, type IpAddress } from "../../packet/address.ts";
import { readWords } from "../../packet/bytes.ts";
import { decodeFrame } from "../../packet/codec.ts";
import { Word } from "../../packet/key.ts";
import { decodeMembership } from "../../packet/membership.ts";
import type { Packet } from "../../packet/packet.ts";
import { EthType, IpProto } from "../../packet/protocols.ts";
import type { Bridge } from "../bridge.ts";
import { drops } from "../drops.ts";
import type { Port } from "../port.ts";
import { isIp } from "../translate/fields.ts";
import type { Translation } from "../translate/translation.ts";
import type { WorkingKey } from "../translate/working-key.ts";
import { isMulticast } from "./addresses.ts";

interface SnoopingConfig {
  /** Seconds for which a silent member is remembered. */
  readonly agingTime: number;
  readonly tableSize: number;
  /** Whether a group that nobody has joined goes to every port, or only to routers. */
  readonly floodsUnregistered: boolean;
}

/** The ports that have joined a group in a VLAN, each with when it last said so. */
export interface Audience {
  readonly vlan: number;
  /** Missing for the ports behind which a router has sent a query. */
  readonly group: IpAddress | undefined;
  readonly ports: Map<Port, number>;
}

const ROUTER_LIFETIME = 180_000;
const SHORTEST_SWEEP = 1000;
const MESSAGES = {
  4: { protocol: IpProto.igmp, query: 0x11, reports: [0x12, 0x16, 0x17, 0x22] },
  6: { protocol: IpProto.icmp6, query: 130, reports: [131, 132, 143] },
};

function destinationOf(working: WorkingKey): IpAddress {
  const isIpv4 = working.read(Word.ethType) === EthType.ipv4;
  const [first, count] = isIpv4 ? [Word.ipDst, 1] : [Word.ipv6Dst, 4];
  for (let index = 0; index < count; index++) working.read(first + index);
  return { version: isIpv4 ? 4 : 6, value: readWords(working.key, first, count) };
}

/** 224.0.0.0/24 and ff02::1, which hosts hear without joining. */
function isLinkWide({ version, value }: IpAddress): boolean {
  return version === 4 ? value >> 8n === 0xe0_0000n : value === ((0xff02n << 112n) | 1n);
}

function idOf(vlan: number, { version, value }: IpAddress): string {
  return `${vlan} ${version} ${value}`;
}

export class Snooping {
  private readonly bridge: Bridge;
  private config: SnoopingConfig;
  /** The one that was joined longest ago comes first. */
  private readonly groups = new Map<string, Audience>();
  private readonly routers = new Map<number, Audience>();
  private timer: Timer | undefined = undefined;

  constructor(bridge: Bridge, config: SnoopingConfig) {
    this.bridge = bridge;
    this.config = config;
  }

  configure(config: SnoopingConfig): void {
    this.config = config;
    this.sweep();
  }

  audiences(): Audience[] {
    return [...this.groups.values(), ...this.routers.values()];
  }

  /** Forgets one port, or all of them. */
  flush(port?: Port): void {
    for (const { ports } of this.audiences()) {
      if (port) ports.delete(port);
      else ports.clear();
    }
    this.sweep();
  }

  /** The ports that a packet goes to. Nothing if it is to be switched like any other. */
  route(pass: Translation, from: Port | undefined, vlan: number, mac: number): Port[] | undefined {
    const { working } = pass;
    if (!isMulticast(mac) || mac === Number(BROADCAST_MAC) || !isIp(working)) return undefined;
    const group = destinationOf(working);
    const { protocol, query, reports } = MESSAGES[group.version];
    const type = working.read(Word.ipProto) === protocol ? working.read(Word.tpSrc) : undefined;
    const isReport = type !== undefined && reports.includes(type);
    if (from && (isReport || type === query)) {
      pass.emit({ kind: "task", name: "snoop", run: (packet) => this.learn(packet, from, vlan) });
    }
    const routers = [...(this.routers.get(vlan)?.ports.keys() ?? [])];
    if (isReport) return this.choose(pass, from, [...routers, ...this.portsThat("floodsReports")], "a report");
    if (type === query || (type !== undefined && group.version === 4) || isLinkWide(group)) return undefined;
    const members = this.groups.get(idOf(vlan, group))?.ports.keys();
    if (!members && this.config.floodsUnregistered) return undefined;
    const ports = [...(members ?? []), ...this.portsThat("floodsMulticast"), ...routers];
    return this.choose(pass, from, ports, `group ${formatIp(group)}`);
  }

  private portsThat(setting: "floodsReports" | "floodsMulticast"): Port[] {
    return [...this.bridge.ports.values()].filter((port) => port.config[setting] && port.bundle === port);
  }

  private choose(pass: Translation, from: Port | undefined, candidates: readonly Port[], what: string): Port[] {
    const ports = candidates.filter((port) => port !== from);
    if (ports.length === 0) pass.drop(drops.snooping(`snooping knows of no other port that wants ${what}`));
    else pass.call.trace?.add({ kind: "note", text: `Snooping knows which ports want ${what}.` });
    return ports;
  }

  private learn(packet: Packet, port: Port, vlan: number): void {
    const frame = decodeFrame(packet.frame);
    const message = port.config.floodsMulticast ? undefined : decodeMembership(frame);
    if (message?.kind === "query" && frame.ip?.src.value !== 0n) {
      this.routers.set(vlan, this.join(this.routers.get(vlan) ?? { vlan, group: undefined, ports: new Map() }, port));
    }
    for (const { group, joins } of message?.kind === "report" ? message.changes : []) {
      const id = idOf(vlan, group);
      const audience = this.groups.get(id) ?? { vlan, group, ports: new Map() };
      if (!joins && !port.config.floodsReports && audience.ports.delete(port)) this.bridge.switch.invalidate();
      // A router gets every group already.
      if (!joins || this.routers.get(vlan)?.ports.has(port)) continue;
      this.groups.delete(id);
      this.groups.set(id, this.join(audience, port));
    }
    this.trim();
  }

  private join(audience: Audience, port: Port): Audience {
    const { clock } = this.bridge.switch;
    if (!audience.ports.has(port)) this.bridge.switch.invalidate();
    audience.ports.set(port, clock.now);
    this.timer ??= clock.after(Math.min(ROUTER_LIFETIME, 1000 * this.config.agingTime), () => this.sweep());
    return audience;
  }

  /** As in Open vSwitch, a group that all have left counts as registered until every older one is gone. */
  private trim(): void {
    for (const [id, { ports }] of this.groups) {
      if (ports.size > 0 && this.groups.size <= this.config.tableSize) return;
      this.groups.delete(id);
      this.bridge.switch.invalidate();
    }
  }

  private sweep(): void {
    const { clock } = this.bridge.switch;
    let wait = Infinity;
    for (const { group, ports } of this.audiences()) {
      for (const [port, seen] of ports) {
        const left = seen + (group ? 1000 * this.config.agingTime : ROUTER_LIFETIME) - clock.now;
        if (left <= 0) ports.delete(port);
        else wait = Math.min(wait, left, ROUTER_LIFETIME, 1000 * this.config.agingTime);
      }
    }
    this.trim();
    this.bridge.switch.invalidate();
    this.timer?.cancel();
    this.timer = wait === Infinity ? undefined : clock.after(Math.max(SHORTEST_SWEEP, wait), () => this.sweep());
  }
}
