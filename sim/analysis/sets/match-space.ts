/** What matches mean in one northbound database, as sets of packets. */
import { Match } from "../../../datapath/openflow/match.ts";
import { formatIp, ipBits, type IpVersion, prefixLength } from "../../../datapath/packet/address.ts";
import type { LogicalSwitchPort, NorthboundDb } from "../../../topology/ovsdb/schemas/northbound.ts";
import { annotate, condition } from "../../lflow/match/annotate.ts";
import { parseMatch } from "../../lflow/match/parse.ts";
import type { MatchScope } from "../../lflow/scope.ts";
import { type FieldSymbol, symbolNamed } from "../../lflow/syntax/symbols.ts";
import { hostsOf } from "../../northd/model/switch.ts";
import { NO_PACKETS, type PacketSet, PacketSets } from "./packet-sets.ts";

export type PortField = "inport" | "outport";

const PROTOCOLS = ["tcp", "udp", "sctp", "icmp4", "icmp6", "arp", "ip4", "ip6"];

function storageOf(name: string): FieldSymbol["storage"] {
  return (symbolNamed(name, 0) as FieldSymbol).storage;
}

export class MatchSpace implements MatchScope {
  readonly sets: PacketSets;
  private readonly nb: NorthboundDb;
  /** Ports are numbered across the whole database, so that a match is worked out once for all its switches. */
  private readonly names: readonly string[];
  private readonly keys: ReadonlyMap<string, number>;
  private readonly addressSets = new Map<string, readonly string[] | undefined>();

  constructor(nb: NorthboundDb) {
    this.nb = nb;
    const datapaths = [...nb.rows("Logical_Switch"), ...nb.rows("Logical_Router")];
    this.names = datapaths.flatMap(({ ports }) => ports.map(({ name }) => name));
    this.keys = new Map(this.names.map((name, index) => [name, index + 1]));
    const width = 32 - Math.clz32(this.names.length);
    this.sets = new PacketSets(new Map(["inport", "outport"].map((name) => [storageOf(name).field.word, width])));
  }

  /** Throws an `InputError` if OVN would not understand the match. */
  packets(match: string, scope: MatchScope = this): PacketSet {
    return this.sets.ofFormula(annotate(parseMatch(match).expression, scope));
  }

  /** For a match that names nothing in the database. */
  predicate(match: string): PacketSet {
    return this.sets.ofFormula(condition(match));
  }

  /** With no ports, the packets for which none has been chosen yet. */
  atPorts(field: PortField, ports: readonly { readonly name: string }[]): PacketSet {
    const keys = ports.length === 0 ? [0] : ports.flatMap(({ name }) => this.keys.get(name) ?? []);
    return this.sets.union(keys.map((key) => this.sets.ofMatch(Match.all.withSubfield(storageOf(field), key))));
  }

  /** Some packets of the set, in the match language. */
  describe(set: PacketSet, portField?: PortField): string {
    const example = this.sets.example(set);
    const holds = (name: string): boolean =>
      this.sets.minus(this.sets.ofMatch(example), this.predicate(name)) === NO_PACKETS;
    const valueOf = (name: string): ReturnType<Match["get"]> => example.get(storageOf(name).field);
    const protocol = PROTOCOLS.find(holds);
    const terms: string[] = [];
    const port = portField && this.names[Number(valueOf(portField)?.value) - 1];
    if (port !== undefined) terms.push(`${portField} == ${JSON.stringify(port)}`);
    const version: IpVersion = holds("ip6") ? 6 : 4;
    for (const name of holds("ip") ? [`ip${version}.src`, `ip${version}.dst`] : []) {
      const found = valueOf(name);
      if (!found) continue;
      const length = prefixLength(version, found.mask) ?? ipBits(version);
      terms.push(
        `${name} == ${formatIp({ version, value: found.value })}${length < ipBits(version) ? `/${length}` : ""}`,
      );
    }
    const hasPorts = protocol === "tcp" || protocol === "udp" || protocol === "sctp";
    const ports = (hasPorts ? [`${protocol}.src`, `${protocol}.dst`] : []).filter(valueOf);
    terms.push(...ports.map((name) => `${name} == ${valueOf(name)?.value}`));
    if (protocol && !terms.some((term) => term.startsWith(`${protocol}.`))) terms.push(protocol);
    return terms.join(" && ") || "1";
  }

  portKey(name: string): number | undefined {
    return this.keys.get(name);
  }

  addressSet(name: string): readonly string[] | undefined {
    if (!this.addressSets.has(name)) this.addressSets.set(name, this.membersOf(name));
    return this.addressSets.get(name);
  }

  portGroup(name: string): readonly string[] | undefined {
    return this.nb.find("Port_Group", "name", name)?.ports.map((port) => port.name);
  }

  isChassisResident(): boolean {
    return true;
  }

  private membersOf(name: string): readonly string[] | undefined {
    const own = this.nb.find("Address_Set", "name", name);
    if (own) return [...own.addresses];
    if (name === "svc_monitor_mac") return [this.nb.first("NB_Global")?.options.get(name) ?? ""];
    const [, group, version] = /^(.*)_ip([46])$/s.exec(name) ?? [];
    const addresses = (port: LogicalSwitchPort): string[] =>
      hostsOf(port).flatMap(({ ips }) => ips.flatMap((ip) => (ip.version === Number(version) ? ip.text : [])));
    return group === undefined ? undefined : this.nb.find("Port_Group", "name", group)?.ports.flatMap(addresses);
  }
}
