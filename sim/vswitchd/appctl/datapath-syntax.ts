/** Cached decisions in the syntax of Open vSwitch's datapath flows. Ports go by name. */
import type { CtOperation, Operation } from "../../../datapath/bridge/execute/operation.ts";
import type { Start } from "../../../datapath/bridge/translate/start.ts";
import { type FieldName, fields } from "../../../datapath/openflow/fields.ts";
import { paddedHex } from "../../../datapath/openflow/literals.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { commaList } from "../../../datapath/openflow/syntax.ts";
import { formatValue } from "../../../datapath/openflow/values.ts";
import { formatIp } from "../../../datapath/packet/address.ts";
import { Word } from "../../../datapath/packet/key.ts";
import { EthType, IpProto, VLAN_PRESENT } from "../../../datapath/packet/protocols.ts";

type Header = readonly [name: string, labels: Readonly<Record<string, FieldName>>];

const IP = { proto: "nw_proto", tos: "nw_tos", ttl: "nw_ttl", frag: "ip_frag" } as const;
const PORTS = { src: "tcp_src", dst: "tcp_dst" } as const;
const ICMP = { type: "icmp_type", code: "icmp_code" } as const;
const TUNNEL: Header = ["tunnel", { tun_id: "tun_id", src: "tun_src", dst: "tun_dst", ipv6_dst: "tun_ipv6_dst" }];
const ALONE = ["ct_state", "ct_zone", "ct_mark", "ct_label"] as const;

function networkHeaders(context: Match): Header[] {
  const type = context.valueAt(Word.ethType);
  if (type === EthType.arp)
    return [["arp", { sip: "arp_spa", tip: "arp_tpa", op: "arp_op", sha: "arp_sha", tha: "arp_tha" }]];
  const transports: Record<number, Header> = {
    [IpProto.tcp]: ["tcp", { ...PORTS, flags: "tcp_flags" }],
    [IpProto.udp]: ["udp", PORTS],
    [IpProto.sctp]: ["sctp", PORTS],
    [IpProto.icmp]: ["icmp", ICMP],
    [IpProto.icmp6]: ["icmpv6", { ...ICMP, target: "nd_target" }],
  };
  const ip: Header =
    type === EthType.ipv6
      ? ["ipv6", { src: "ipv6_src", dst: "ipv6_dst", ...IP }]
      : ["ipv4", { src: "ip_src", dst: "ip_dst", ...IP }];
  return [ip, transports[context.valueAt(Word.ipProto)] ?? ["l4", PORTS]];
}

function valueIn(match: Match, name: FieldName): string | undefined {
  const masked = match.get(fields[name]);
  return masked && formatValue(fields[name], masked, {});
}

function formatHeader(match: Match, [name, labels]: Header): string {
  const parts = Object.entries(labels).map(([label, field]) => valueIn(match, field)?.replace(/^/, `${label}=`));
  return parts.some(Boolean) ? `${name}(${commaList(...parts)})` : "";
}

function formatTag(tci: number): string {
  return `vid=${tci & 0xfff},pcp=${tci >> 13}`;
}

/** `context` says which protocols the packet has. */
function formatHeaders(match: Match, context: Match): string[] {
  const tci = match.valueAt(Word.vlanTci);
  const headers = [
    formatHeader(match, TUNNEL),
    ...ALONE.map((name) => valueIn(match, name)?.replace(/.*/, `${name}($&)`) ?? ""),
    formatHeader(match, ["eth", { src: "eth_src", dst: "eth_dst" }]),
    tci === 0 ? "" : `vlan(${formatTag(tci & ~VLAN_PRESENT)})`,
    match.maskAt(Word.ethType) === 0 ? "" : `eth_type(${paddedHex(match.valueAt(Word.ethType), 4)})`,
    ...networkHeaders(context).map((header) => formatHeader(match, header)),
  ];
  return headers.filter(Boolean);
}

export class DatapathSyntax {
  private readonly recirculations = new Map<string, number>();

  /** Passes that go on in the same table with the same registers share a number. */
  recirculationId({ isAtPort, bridge, table, metadata }: Start): string {
    if (isAtPort) return "0";
    const id = [bridge.name, table, metadata].join(" ");
    if (!this.recirculations.has(id)) this.recirculations.set(id, this.recirculations.size + 1);
    return paddedHex(this.recirculations.get(id) ?? 0);
  }

  match(start: Start, terms: readonly number[]): string {
    const match = new Match(terms);
    const at = start.metadata.findIndex((word, index) => index % 3 === 0 && word === Word.inPort);
    const port = at < 0 ? undefined : start.bridge.ports.get(start.metadata[at + 2]);
    return commaList(
      `recirc_id(${this.recirculationId(start)})`,
      port && `in_port(${port.name})`,
      ...formatHeaders(match, match),
    );
  }

  actions(operations: readonly Operation[], terms: readonly number[]): string {
    return this.list(operations, new Match(terms)) || "drop";
  }

  private list(operations: readonly Operation[], context: Match): string {
    return commaList(...operations.map((operation) => this.action(operation, context)));
  }

  private action(operation: Operation, context: Match): string {
    switch (operation.kind) {
      case "output":
        return commaList(...sets(operation.metadata, context), operation.port.name);
      case "rewrite":
        return commaList(...sets(operation.writes, context));
      case "fork": {
        const inner = this.list(operation.operations, context);
        return inner && `clone(${inner})`;
      }
      case "ct":
        return commaList(formatCt(operation), operation.next && `recirc(${this.recirculationId(operation.next)})`);
      case "controller":
        return "userspace(controller)";
      case "meter":
        return `meter(${operation.meter.meter.id})`;
      case "task":
        return operation.name;
      case "snapshot":
        return "";
      default:
        return operation.kind;
    }
  }
}

function sets(writes: readonly number[], context: Match): string[] {
  const match = new Match(writes);
  const untags = match.maskAt(Word.vlanTci) !== 0 && match.valueAt(Word.vlanTci) === 0;
  return [...(untags ? ["pop_vlan"] : []), ...formatHeaders(match, context).map((header) => `set(${header})`)];
}

function formatCt({ request: { commit, zone, nat } }: CtOperation): string {
  const target =
    nat?.addresses && `(${nat.direction}=${formatIp(nat.addresses.min)}${nat.ports ? `:${nat.ports.min}` : ""})`;
  const settings = commaList(commit && "commit", zone !== 0 && `zone=${zone}`, nat && `nat${target ?? ""}`);
  return settings ? `ct(${settings})` : "ct";
}
