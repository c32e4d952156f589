/** What the generator knows of the network that it is making, so that rules and traffic can aim at real things. */
import { formatMac, type IpVersion } from "../../../../datapath/packet/address.ts";
import type { CaseChassis } from "../case.ts";
import type { Dice } from "../dice.ts";

export type Addresses = Readonly<Record<IpVersion, string>>;

export interface Provider {
  readonly network: string;
  readonly vlan: number | undefined;
}

/** A subnet. Most have a logical switch of the same name. */
export interface Segment {
  readonly name: string;
  readonly kind: "tenant" | "outside" | "link";
  /** Each is an address without its last number. */
  readonly stems: Addresses;
  readonly routerPorts: RouterPort[];
  provider?: Provider;
  /** Only one port may take unknown MACs: NAT of one copy leaks into the next, in an order that chance decides. */
  takesUnknown?: boolean;
  hasLocalport?: boolean;
  addressesUsed: number;
}

export interface RouterPort {
  readonly name: string;
  readonly router: Router;
  readonly segment: Segment;
  readonly mac: string;
  readonly ips: Addresses;
}

export interface Router {
  readonly name: string;
  readonly ports: RouterPort[];
  /** The ports that face outward, where NAT applies. */
  readonly edges: RouterPort[];
  /** The tenant segments that lie behind it. */
  readonly inside: Segment[];
  isCentral: boolean;
  hasPeer?: boolean;
}

/** A guest, or a host outside OVN. */
export interface Station {
  readonly name: string;
  readonly endpoint: string;
  readonly vlan: number | undefined;
  readonly segment: Segment;
  readonly mac: string;
  readonly ips: Addresses;
  readonly isHost: boolean;
}

/** Somewhere worth sending to. */
export interface Target {
  readonly ip: string;
  readonly protocol?: string | undefined;
  readonly port?: number | undefined;
}

/** Rules and traffic draw on the same few ports, so that they meet. */
export const PORTS: readonly number[] = [22, 53, 80, 443, 1000, 8080];
export const INTERNET: Addresses = { 4: "8.8.8.8", 6: "2001:db8::8" };

export function subnetOf({ stems }: Segment, version: IpVersion): string {
  return version === 4 ? `${stems[4]}0/24` : `${stems[6]}/64`;
}

export function versionOf(ip: string): IpVersion {
  return ip.includes(":") ? 6 : 4;
}

export class Cloud {
  readonly dice: Dice;
  readonly versions: readonly IpVersion[];
  readonly chassis: Record<string, CaseChassis> = {};
  readonly hosts: Record<string, { network: string }> = {};
  readonly vifs: Record<string, string> = {};
  readonly segments: Segment[] = [];
  readonly routers: Router[] = [];
  readonly stations: Station[] = [];
  /** The guests on ordinary VIFs, which can hold containers and virtual ports. */
  readonly parents: Station[] = [];
  /** For each virtual port, a parent that claims it at the start of each round. */
  readonly claimants: Station[] = [];
  readonly groups: { readonly name: string; readonly members: readonly Station[] }[] = [];
  readonly targets: Target[] = [];
  /** Commands that take back something that was configured. */
  readonly undoings: string[] = [];
  /** The services that are configured somewhere, and so are worth asking for. */
  readonly services: Set<"dhcp" | "dns" | "advertisements" | "snooping" | "mtu" | "marks" | "conntrack"> = new Set();
  /** What NAT rules give a new source, by router. Two rules for one source would tie. */
  readonly translatedSources: Set<string> = new Set();
  /** Whether the rules that lead to an address are plain. A stateless or floating one would tie with a plain one. */
  readonly plainTargets: Map<string, boolean> = new Map();
  readonly relays: Set<string> = new Set();
  /** No port is both: a second chassis enforces port security only until its controller next recomputes. */
  readonly securedPorts: Set<string> = new Set();
  readonly sharedPorts: Set<string> = new Set();
  /** Whether it has a localport, a requested chassis, or a gateway router with a peer: OVN's updates can miss those. */
  isFragile = false;
  private commands: string[] = [];
  private readonly priorities = new Set<number>();
  private serial = 0;

  constructor(dice: Dice) {
    this.dice = dice;
    this.versions = dice.chance(0.7) ? [4, 6] : [4];
  }

  /** Open vSwitch 3.1 leaks a router's NAT into the rest of a flood, so multicast must not be routed then. */
  get translatesMulticast(): boolean {
    return [...this.translatedSources].some((source) => this.relays.has(source.split(" ")[0]));
  }

  get guests(): Station[] {
    return this.stations.filter(({ isHost }) => !isHost);
  }

  /** The segments that have guests. */
  get switches(): Segment[] {
    return [...new Set(this.guests.map(({ segment }) => segment))];
  }

  nbctl(command: string, undoing?: string): void {
    this.commands.push(command);
    if (undoing !== undefined) this.undoings.push(undoing);
  }

  /** Sets one key of a map column. */
  set(table: string, row: string, column: string, key: string, value: string | number | boolean): void {
    const text = typeof value === "string" && /[^\w.-]/.test(value) ? `'"${value}"'` : value;
    this.nbctl(`set ${table} ${row} ${column}:${key}=${text}`, `remove ${table} ${row} ${column} ${key}`);
  }

  takeCommands(): string[] {
    return this.commands.splice(0);
  }

  name(stem: string): string {
    return `${stem}${++this.serial}`;
  }

  mac(): string {
    return formatMac(0x0a00_0000_0000n + BigInt(++this.serial));
  }

  addresses(segment: Segment): Addresses {
    const number = ++segment.addressesUsed;
    return { 4: `${segment.stems[4]}${number}`, 6: `${segment.stems[6]}${number}` };
  }

  /** Those of the families that this network uses. */
  listed(ips: Addresses): string[] {
    return this.versions.map((version) => ips[version]);
  }

  version(): IpVersion {
    return this.versions.length > 1 && this.dice.chance(0.35) ? 6 : 4;
  }

  anyChassis(): string {
    return this.dice.pick(Object.keys(this.chassis));
  }

  /** Never the same twice, because OVN leaves it open which of two equal rules wins. */
  priority(least: number = 10, most: number = 2000): number {
    let priority = this.dice.between(least, most);
    while (this.priorities.has(priority)) priority++;
    this.priorities.add(priority);
    return priority;
  }
}
