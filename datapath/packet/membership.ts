/** Multicast group membership: IGMP (RFC 3376) and MLD (RFC 3810), in all their versions. */
import type { IpAddress, IpVersion } from "./address.ts";
import { concatBytes, read16, readIp } from "./bytes.ts";
import type { DatagramLayers, DecodedFrame } from "./layers.ts";
import { IpProto } from "./protocols.ts";

const IgmpType = { query: 0x11, reportV1: 0x12, reportV2: 0x16, leave: 0x17, reportV3: 0x22 } as const;
const MldType = { query: 130, reportV1: 131, done: 132, reportV2: 143 } as const;
const RecordType = { isInclude: 1, toInclude: 3, last: 6 } as const;

/** A hop-by-hop option that asks routers to look at an MLD message, and its padding. */
const ROUTER_ALERT = Uint8Array.of(5, 2, 0, 0, 0, 0);

interface MembershipChange {
  readonly group: IpAddress;
  readonly joins: boolean;
}

type MembershipMessage =
  { readonly kind: "query" } | { readonly kind: "report"; readonly changes: readonly MembershipChange[] };

function report(group: IpAddress, joins: boolean): MembershipMessage {
  return { kind: "report", changes: [{ group, joins }] };
}

/** Sources are not told apart: to want no source is to leave, and any other record is to join. */
function recordsReport(bytes: Uint8Array, count: number, version: IpVersion): MembershipMessage {
  const size = version === 4 ? 4 : 16;
  const changes: MembershipChange[] = [];
  for (let at = 0, left = count; left > 0 && at + 4 + size <= bytes.length; left--) {
    const type = bytes[at];
    const sources = read16(bytes, at + 2);
    const leaves = sources === 0 && (type === RecordType.isInclude || type === RecordType.toInclude);
    if (type >= 1 && type <= RecordType.last) changes.push({ group: readIp(bytes, at + 4, version), joins: !leaves });
    at += 4 + size * (1 + sources) + 4 * bytes[at + 1];
  }
  return { kind: "report", changes };
}

export function decodeMembership({ ip, igmp, icmp, payload, problems }: DecodedFrame): MembershipMessage | undefined {
  if (problems.some((problem) => /(?:IGMP|ICMPv6) checksum/.test(problem))) return undefined;
  if (igmp) {
    const { type, group } = igmp;
    if (type === IgmpType.query) return { kind: "query" };
    if (type === IgmpType.reportV3) return recordsReport(payload, Number(group.value & 0xffffn), 4);
    if (type === IgmpType.leave) return report(group, false);
    return type === IgmpType.reportV1 || type === IgmpType.reportV2 ? report(group, true) : undefined;
  }
  if (!icmp || ip?.src.version !== 6) return undefined;
  if (icmp.type === MldType.query) return { kind: "query" };
  if (icmp.type === MldType.reportV2) return recordsReport(payload, icmp.seq ?? 0, 6);
  const isSingle = (icmp.type === MldType.reportV1 || icmp.type === MldType.done) && payload.length >= 16;
  return isSingle ? report(readIp(payload, 0, 6), icmp.type === MldType.reportV1) : undefined;
}

/** A query about every group, which hosts may take `seconds` to answer. OVN repeats that time as the interval code. */
export function generalQuery(src: IpAddress, seconds: number): DatagramLayers {
  if (src.version === 4) {
    const tenths = (seconds * 10) & 0xff;
    return {
      ip: { src, dst: { version: 4, value: 0xe000_0001n }, ttl: 1, dontFragment: true },
      igmp: { type: IgmpType.query, maxResponse: tenths, group: { version: 4, value: 0n } },
      payload: Uint8Array.of(0, tenths, 0, 0),
    };
  }
  const extensions = [{ type: IpProto.hopByHop, data: ROUTER_ALERT }];
  return {
    ip: { src, dst: { version: 6, value: (0xff02n << 112n) | 1n }, ttl: 1, extensions },
    icmp: { type: MldType.query, id: (seconds * 1000) & 0xffff },
    payload: concatBytes([new Uint8Array(16), [0, seconds, 0, 0]]),
  };
}
