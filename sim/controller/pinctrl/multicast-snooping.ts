/** Learns which ports want which multicast groups from IGMP and MLD, and keeps this chassis's IGMP_Group rows. */
import type { Timer } from "../../../datapath/base/clock.ts";
import { clamp } from "../../../datapath/base/numbers.ts";
import type { TraceNode } from "../../../datapath/bridge/trace.ts";
import { formatIp } from "../../../datapath/packet/address.ts";
import { decodeFrame } from "../../../datapath/packet/codec.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import { decodeMembership } from "../../../datapath/packet/membership.ts";
import type { Packet } from "../../../datapath/packet/packet.ts";
import type { DatapathBinding, IpMulticast, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Register } from "../../lflow/layout.ts";
import { portOf } from "./context.ts";
import type { PinctrlHost } from "./host.ts";
import { packetInContext, sendTo } from "./packet-out.ts";

/** northd gives these groups the same tunnel keys on every switch. */
const GroupKey = { multicastRouters: 0x8002, floodExceptRouters: 0x8004 } as const;

const DEFAULT_TABLE_SIZE = 2048;
export const DEFAULT_IDLE_SECONDS = 300;

/** Ports that queries come from lead to multicast routers. They are kept as a group of this name. */
const ROUTERS = "mrouters";
const ROUTER_IDLE_SECONDS = 180;

interface SnoopingTable {
  readonly sequence: number;
  /** Set if the controller has recomputed without the switch. Its rows stay in the database until the switch is back. */
  hasLapsed?: boolean;
  /** Each member's expiry, by group. The group that was last heard of is last. */
  readonly groups: Map<string, Map<PortBinding, Timer>>;
}

export class MulticastSnooping {
  private readonly host: PinctrlHost;
  private readonly tables = new Map<DatapathBinding, SnoopingTable>();

  constructor(host: PinctrlHost) {
    this.host = host;
  }

  /** Returns a sentence for the trace. */
  receive(frame: DecodedFrame, key: Key): string {
    const port = portOf(this.host.sb, key, "inport");
    const config = port && this.configOf(port.datapath);
    const message = decodeMembership(frame);
    if (!port || !config) return "multicast snooping is off on this switch";
    if (!message) return "multicast snooping ignores a message that is damaged, or of this kind";
    if (message.kind === "query") {
      this.join(config, port, ROUTERS, ROUTER_IDLE_SECONDS);
      return `the switch learns that a multicast router is behind ${port.logical_port}`;
    }
    const idleSeconds = clamp(config.idle_timeout ?? DEFAULT_IDLE_SECONDS, 15, 3600);
    for (const { group, joins } of message.changes) {
      if (joins) this.join(config, port, formatIp(group), idleSeconds);
      else this.leave(port, formatIp(group));
    }
    const changes = message.changes.map(({ group, joins }) => `${joins ? "joins" : "leaves"} ${formatIp(group)}`);
    return `${port.logical_port} ${changes.join(" and ") || "reports no group"}`;
  }

  /** Floods a query, and sends a report to the ports that lead to multicast routers. */
  passOn({ frame, key }: Packet, trace: TraceNode | undefined): void {
    const { host } = this;
    const port = portOf(host.sb, key, "inport");
    const message = decodeMembership(decodeFrame(frame));
    if (!port || !message || !this.configOf(port.datapath)) return;
    const groupKey = message.kind === "query" ? GroupKey.floodExceptRouters : GroupKey.multicastRouters;
    const groups = host.sb.referrers(port.datapath, "Multicast_Group", "datapath");
    if (!groups.some(({ tunnel_key }) => tunnel_key === groupKey)) return;
    const copy = packetInContext(frame, key);
    copy.key[Word.reg0 + Register.outport] = groupKey;
    sendTo(host, host.layout.remoteOutput, copy, trace);
  }

  /** Forgets what was learned on a switch whose snooping has been turned off or flushed, or that is back after lapsing. */
  update(): void {
    if (this.tables.size === 0) return;
    for (const [datapath, table] of this.tables) {
      const { sequence, groups } = table;
      const isHere = this.host.remembers(datapath);
      table.hasLapsed ||= !isHere;
      if (this.configOf(datapath)?.seq_no === sequence && !(isHere && table.hasLapsed)) continue;
      for (const address of groups.keys()) this.forget(datapath, address);
      this.tables.delete(datapath);
    }
  }

  stop(): void {
    for (const [datapath, { groups }] of this.tables)
      for (const address of groups.keys()) this.forget(datapath, address);
  }

  private configOf(datapath: DatapathBinding): IpMulticast | undefined {
    return this.host.sb.referrers(datapath, "IP_Multicast", "datapath").find(({ enabled }) => enabled);
  }

  private join(config: IpMulticast, port: PortBinding, address: string, seconds: number): void {
    const { datapath } = port;
    const table = this.tables.get(datapath) ?? { sequence: config.seq_no, groups: new Map() };
    const { groups }: SnoopingTable = table;
    this.tables.set(datapath, table);
    const members = groups.get(address) ?? new Map<PortBinding, Timer>();
    groups.delete(address);
    groups.set(address, members);
    members.get(port)?.cancel();
    const expiry = this.host.clock.after(seconds * 1000, () => this.leave(port, address));
    members.set(port, expiry);
    this.publish(datapath, address);
    if (groups.size - Number(groups.has(ROUTERS)) <= (config.table_size ?? DEFAULT_TABLE_SIZE)) return;
    const [oldest, next] = groups.keys();
    this.forget(datapath, oldest === ROUTERS ? next : oldest);
  }

  private leave(port: PortBinding, address: string): void {
    const members = this.tables.get(port.datapath)?.groups.get(address);
    members?.get(port)?.cancel();
    if (!members?.delete(port)) return;
    if (members.size > 0) this.publish(port.datapath, address);
    else this.forget(port.datapath, address);
  }

  private forget(datapath: DatapathBinding, address: string): void {
    const groups = this.tables.get(datapath)?.groups;
    for (const expiry of groups?.get(address)?.values() ?? []) expiry.cancel();
    groups?.delete(address);
    this.publish(datapath, address);
  }

  private publish(datapath: DatapathBinding, address: string): void {
    const { sb } = this.host;
    const chassis = this.host.chassisRow();
    if (!chassis || chassis._deleted || !this.host.connected()) return;
    const members = this.tables.get(datapath)?.groups.get(address)?.keys() ?? [];
    const ports = [...members].filter((port) => !port._deleted);
    const row = sb
      .findAll("IGMP_Group", "address", address)
      .find((group) => group.datapath === datapath && group.chassis === chassis);
    if (row && ports.length === 0) sb.delete(row);
    else if (row) sb.update(row, { ports });
    else if (ports.length > 0) sb.insert("IGMP_Group", { address, datapath, chassis, ports });
  }
}
