import { InputError } from "../../../datapath/base/errors.ts";
import { type Field, readSubfield, subfield, writeSubfield } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { BROADCAST_MAC, type IpAddress, multicastMac } from "../../../datapath/packet/address.ts";
import { composeFrame } from "../../../datapath/packet/compose.ts";
import { Word } from "../../../datapath/packet/key.ts";
import { EthType } from "../../../datapath/packet/protocols.ts";
import type { Text } from "../../../topology/scenario/scenario.ts";
import { nextHop, sourceFor } from "../../guest/config.ts";
import { parseMicroflow } from "../../lflow/microflow.ts";
import type { StepContext } from "./context.ts";

const DEFAULT_TTL = 64n;

/** The frame that a microflow describes. What it leaves unsaid is as the sender's own stack would have it. */
export function frameOfMicroflow(packet: Text, from: string, { guests, directory, warn }: StepContext): Uint8Array {
  const { key, inport, given } = parse(packet);
  if (inport !== undefined && inport !== from) {
    warn({
      message: `the packet's inport has no effect: it is sent from ${JSON.stringify(from)}`,
      source: packet.source,
    });
  }
  const fill = (name: string, field: Field, value: bigint | undefined): void => {
    if (value !== undefined && !given.has(name)) writeSubfield(key, subfield(field), value);
  };
  const config = guests.find(from)?.config;
  const type = key[Word.ethType];
  fill("eth.src", fields.eth_src, config?.mac);
  if (config?.vlan && key[Word.vlanTci] === 0) fill("vlan.vid", fields.dl_vlan, BigInt(config.vlan));
  if (type === EthType.arp) {
    const target = { version: 4, value: readSubfield(key, subfield(fields.arp_tpa)) } as const;
    fill("eth.dst", fields.eth_dst, BROADCAST_MAC);
    fill("arp.sha", fields.arp_sha, readSubfield(key, subfield(fields.eth_src)));
    fill("arp.spa", fields.arp_spa, config && sourceFor(config, target)?.value);
  } else if (type === EthType.ipv4 || type === EthType.ipv6) {
    const [version, src, dst] =
      type === EthType.ipv4
        ? [4 as const, fields.ip_src, fields.ip_dst]
        : [6 as const, fields.ipv6_src, fields.ipv6_dst];
    const target = { version, value: readSubfield(key, subfield(dst)) };
    fill("ip.ttl", fields.nw_ttl, DEFAULT_TTL);
    fill(`ip${version}.src`, src, config && sourceFor(config, target)?.value);
    fill("eth.dst", fields.eth_dst, groupMac(target) ?? (config && directory.macOf(from, nextHop(config, target))));
  }
  return composeFrame(key);
}

function groupMac(address: IpAddress): bigint | undefined {
  if (address.version === 6) return address.value >> 120n === 0xffn ? multicastMac(address) : undefined;
  if (address.value === 0xffff_ffffn) return BROADCAST_MAC;
  return address.value >> 28n === 0xen ? multicastMac(address) : undefined;
}

function parse({ text, source }: Text): ReturnType<typeof parseMicroflow> {
  try {
    return parseMicroflow(text);
  } catch (error) {
    if (!(error instanceof InputError) || !source) throw error;
    const isOnFirstLine = !text.slice(0, error.offset).includes("\n");
    throw error.at({ ...source, column: (source.column ?? 1) + (isOnFirstLine ? (error.offset ?? 0) : 0) });
  }
}
