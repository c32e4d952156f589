/** Reads a packet's logical state, and finds the southbound rows that it stands for. */
import type { IpAddress, IpVersion } from "../../../datapath/packet/address.ts";
import { readWords } from "../../../datapath/packet/bytes.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import type {
  DatapathBinding,
  MacBinding,
  PortBinding,
  SouthboundDb,
} from "../../../topology/ovsdb/schemas/southbound.ts";
import { Register } from "../../lflow/layout.ts";

export function datapathOf(sb: SouthboundDb, key: Key): DatapathBinding | undefined {
  return sb.find("Datapath_Binding", "tunnel_key", key[Word.metadata + 1]);
}

export function portWithKey(sb: SouthboundDb, key: Key, portKey: number): PortBinding | undefined {
  const datapath = datapathOf(sb, key);
  return datapath && sb.referrers(datapath, "Port_Binding", "datapath").find((port) => port.tunnel_key === portKey);
}

export function portOf(sb: SouthboundDb, key: Key, which: "inport" | "outport"): PortBinding | undefined {
  return portWithKey(sb, key, key[Word.reg0 + Register[which]]);
}

export function portNamed(sb: SouthboundDb, name: string | undefined): PortBinding | undefined {
  return name === undefined ? undefined : sb.find("Port_Binding", "logical_port", name);
}

/** Actions pass an IP address in reg0 or xxreg0. */
export function addressArgument(key: Key, version: IpVersion): IpAddress {
  return { version, value: readWords(key, Word.reg0, version === 4 ? 1 : 4) };
}

export function findMacBinding(sb: SouthboundDb, port: PortBinding, ip: string): MacBinding | undefined {
  return sb.findAll("MAC_Binding", "ip", ip).find(({ logical_port }) => logical_port === port.logical_port);
}

export function sourceMac(key: Key): bigint {
  return readWords(key, Word.ethSrc, 2);
}

export function destinationMac(key: Key): bigint {
  return readWords(key, Word.ethDst, 2);
}

/** A whole number from a row's options, or `fallback` if it is missing, malformed or below 1. */
export function positiveOption(options: ReadonlyMap<string, string>, name: string, fallback: number): number {
  const value = Number(options.get(name));
  return Number.isInteger(value) && value > 0 ? value : fallback;
}
