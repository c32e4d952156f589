import type { Lookup } from "../../../datapath/bridge/trace.ts";
import { formatIp, type IpAddress, parsePrefix, prefixContains } from "../../../datapath/packet/address.ts";
import { readWords } from "../../../datapath/packet/bytes.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { EthType } from "../../../datapath/packet/protocols.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import { controllerOrigin } from "../../lflow/origin.ts";
import { type Branch, lookupsOf } from "../branches.ts";
import type { Drop } from "../model.ts";
import type { Names } from "../names.ts";

/** A drop as the network reported it, with what led up to it. */
export interface Symptom {
  readonly drop: Drop;
  readonly names: Names;
  /** The way that the dropped copy went, and its fields at the end. */
  readonly branch: Branch;
  readonly key: Key;
  /** The way that the conversation's request went. It is `branch` if the request is what was dropped. */
  readonly request: Branch;
  /** The address that an unanswered ARP request or neighbor solicitation asked about. */
  readonly sought?: IpAddress | undefined;
}

/** What to say in place of the drop's own words. */
export type Diagnosis = Pick<Drop, "reason"> & Partial<Drop>;

export function addressIn(key: Key, end: "source" | "destination"): IpAddress | undefined {
  const isSource = end === "source";
  if (key[Word.ethType] === EthType.ipv6) {
    return { version: 6, value: readWords(key, isSource ? Word.ipv6Src : Word.ipv6Dst, 4) };
  }
  const hasIpv4 = key[Word.ethType] === EthType.ipv4 || key[Word.ethType] === EthType.arp;
  return hasIpv4 ? { version: 4, value: readWords(key, isSource ? Word.ipSrc : Word.ipDst, 1) } : undefined;
}

export function addressText(key: Key, end: "source" | "destination"): string {
  const address = addressIn(key, end);
  return address ? formatIp(address) : `its ${end}`;
}

export function covers(network: string, address: IpAddress | undefined): boolean {
  const prefix = parsePrefix(network);
  return prefix !== undefined && address !== undefined && prefixContains(prefix, address);
}

export function rowBehind({ flow }: Lookup): AnyRow | undefined {
  const origin = flow && controllerOrigin(flow);
  return origin?.kind === "logical" ? origin.flow.cause : origin?.cause;
}

/** The last lookup on the branch, asides included, whose flow a row of one of these tables called for. */
export function lastCausedBy(branch: Branch, ...tables: string[]): Lookup | undefined {
  const lookups = branch.flatMap(({ event }) => (event.kind === "lookup" ? event : []));
  return lookups.findLast((lookup) => tables.includes(rowBehind(lookup)?._table ?? ""));
}

export function routerAt(lookup: Lookup | undefined, names: Names): LogicalRouter | undefined {
  const uuid = lookup && names.isOvn(lookup) && names.datapathOf(lookup.key)?.external_ids.get("logical-router");
  return uuid ? names.network.nb.find("Logical_Router", "_uuid", uuid) : undefined;
}

/** The first lookup of each passage through a router. */
export function routerEntries(branch: Branch, names: Names): { router: LogicalRouter; lookup: Lookup }[] {
  return lookupsOf(branch).flatMap((lookup) => {
    const router = lookup.table === names.network.layout.ingress && routerAt(lookup, names);
    return router ? { router, lookup } : [];
  });
}
