/** Turns a DNS query into its response, if the datapath's DNS rows have an answer. */
import { type IpAddress, parsePrefix } from "../../../datapath/packet/address.ts";
import { ipBytes } from "../../../datapath/packet/bytes.ts";
import {
  decodeDnsQuery,
  type DnsRecord,
  DnsType,
  encodeDnsResponse,
  encodeDomainName,
} from "../../../datapath/packet/dns.ts";
import type { DecodedFrame } from "../../../datapath/packet/layers.ts";
import type { Dns } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Outcome } from "./outcome.ts";

const TTL_SECONDS = 3600;

/** OVN reads addresses between spaces, and stops at anything else. That includes a comma, whatever its manual says. */
function addressesIn(text: string): IpAddress[] {
  const addresses: IpAddress[] = [];
  for (const word of text.split(",")[0].trim().split(/\s+/)) {
    const address = parsePrefix(word);
    if (!address) break;
    addresses.push(address);
  }
  return addresses;
}

function recordsFor(wanted: number, text: string): DnsRecord[] {
  if (wanted === DnsType.ptr) return [{ type: wanted, ttl: TTL_SECONDS, data: encodeDomainName(text) }];
  return addressesIn(text)
    .sort((a, b) => a.version - b.version)
    .map((address) => ({
      type: address.version === 4 ? DnsType.a : DnsType.aaaa,
      ttl: TTL_SECONDS,
      data: ipBytes(address),
    }))
    .filter(({ type }) => wanted === type || wanted === DnsType.any);
}

export function answerDns({ eth, ip, udp, payload }: DecodedFrame, zones: readonly Dns[]): Outcome {
  const query = decodeDnsQuery(payload);
  if (!eth || !ip || !udp || !query) return { refusal: "it is not a DNS query" };
  if (query.additionalRecords > 0)
    return { refusal: "OVN does not answer a query that has EDNS or other extra records" };
  const name = query.name.toLowerCase();
  const text = zones.find(({ records }) => records.has(name))?.records.get(name);
  const answers = text === undefined ? [] : recordsFor(query.type, text);
  if (answers.length === 0) return { refusal: `there is no DNS record of that type for ${JSON.stringify(name)}` };
  const transport = { src: udp.src, dst: udp.dst, noChecksum: ip.src.version === 4 };
  return {
    name: `a DNS response for ${JSON.stringify(name)}`,
    layers: { eth, ip, udp: transport, payload: encodeDnsResponse(query, answers) },
  };
}
