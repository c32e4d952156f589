/** The tables behind get_arp, get_nd, get_fdb and their lookup_ counterparts. */
import { fields, reg, xxreg } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { type IpAddress, parseIp, parseMac } from "../../../datapath/packet/address.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag, Register } from "../../lflow/layout.ts";
import { isArp, isIcmp6 } from "./protocols.ts";
import { type FlowWriter, set, setFlag, setRegister } from "./writer.ts";

interface Neighbor {
  readonly row: AnyRow;
  readonly priority: number;
  readonly ip: IpAddress;
  readonly mac: bigint;
  readonly purpose: string;
}

function neighborsOf({ view }: FlowWriter, { logical_port }: PortBinding): Neighbor[] {
  const { sb } = view.index;
  const learned = [...sb.findAll("MAC_Binding", "logical_port", logical_port)].map((row) => ({ row, priority: 100 }));
  const configured = [...sb.findAll("Static_MAC_Binding", "logical_port", logical_port)].map((row) => ({
    row,
    priority: row.override_dynamic_mac ? 150 : 50,
  }));
  return [...learned, ...configured].flatMap(({ row, priority }) => {
    const [ip, mac] = [parseIp(row.ip), parseMac(row.mac)];
    const purpose = `${row._table} has ${row.ip} at ${row.mac}`;
    return ip && mac !== undefined ? [{ row, priority, ip, mac, purpose }] : [];
  });
}

function asksFor({ version, value }: IpAddress): Match {
  return Match.all.with(version === 4 ? reg(0) : xxreg(0), value);
}

export function getNeighbor(flows: FlowWriter, binding: PortBinding): void {
  for (const { row, priority, ip, mac, purpose } of neighborsOf(flows, binding)) {
    flows.add(priority, asksFor(ip), [set(fields.eth_dst, mac), setFlag(Flag.lookupMac)], purpose, row);
  }
}

export function lookUpNeighbor(flows: FlowWriter, binding: PortBinding): void {
  for (const { row, priority, ip, mac, purpose } of neighborsOf(flows, binding)) {
    const match = ip.version === 4 ? isArp(asksFor(ip)) : isIcmp6(asksFor(ip)).with(fields.icmpv6_code, 0);
    flows.add(priority, match.with(fields.eth_src, mac), [setFlag(Flag.lookupMac)], purpose, row);
  }
}

function fdbEntries({ view }: FlowWriter, datapath: DatapathBinding): { row: AnyRow; mac: bigint; port: number }[] {
  return [...view.index.sb.findAll("FDB", "dp_key", datapath.tunnel_key)].flatMap((row) => {
    const mac = parseMac(row.mac);
    return mac === undefined ? [] : [{ row, mac, port: row.port_key }];
  });
}

export function getFdb(flows: FlowWriter, datapath: DatapathBinding): void {
  for (const { row, mac, port } of fdbEntries(flows, datapath)) {
    flows.add(100, Match.all.with(fields.eth_dst, mac), [setRegister("outport", port)], "a learned MAC", row);
  }
}

export function lookUpFdb(flows: FlowWriter, datapath: DatapathBinding): void {
  for (const { row, mac, port } of fdbEntries(flows, datapath)) {
    const match = Match.all.with(reg(Register.inport), port).with(fields.eth_src, mac);
    flows.add(100, match, [setFlag(Flag.lookupFdb)], "a learned MAC", row);
  }
}
