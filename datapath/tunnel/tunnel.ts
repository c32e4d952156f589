import type { IpAddress } from "../packet/address.ts";
import { toWords } from "../packet/bytes.ts";
import { type Key, Word } from "../packet/key.ts";
import { IpProto } from "../packet/protocols.ts";
import { type TunnelConfig, tunnelPort, type TunnelType } from "./config.ts";
import type { TlvMap } from "./tlv-map.ts";

const IP_PROTOCOLS = { geneve: IpProto.udp, vxlan: IpProto.udp, lisp: IpProto.udp, stt: IpProto.tcp, gre: IpProto.gre };

/** One word for IPv4, four for IPv6. */
export function addressWords({ version, value }: IpAddress): Int32Array {
  return toWords(value, version === 4 ? 1 : 4);
}

export function holdsWords(key: Key, at: number, words: Int32Array): boolean {
  if (words.length === 1) return key[at] === words[0];
  for (let index = 0; index < words.length; index++) if (key[at + index] !== words[index]) return false;
  return true;
}

/** Names what a tunnel listens on: an IP protocol, and a port if that has them. */
export function serviceOf(protocol: number, port: number): number {
  return (protocol << 16) | port;
}

/** A tunnel port's configuration in words, ready for the fast path. Where it is `undefined`, the flow decides. */
export class Tunnel<Port = unknown> {
  readonly port: Port;
  readonly config: TunnelConfig;
  readonly type: TunnelType;
  readonly tlvMap: TlvMap;
  readonly dstPort: number;
  readonly service: number;
  readonly remote: Int32Array | undefined;
  readonly local: Int32Array | undefined;
  readonly inKey: Int32Array | undefined;
  readonly outKey: Int32Array | undefined;
  /** Of the ports that accept a packet, the one with the lowest rank gets it. */
  readonly rank: number;

  constructor(port: Port, config: TunnelConfig, tlvMap: TlvMap) {
    const { type, remoteIp, localIp, inKey, outKey } = config;
    this.port = port;
    this.config = config;
    this.type = type;
    this.tlvMap = tlvMap;
    this.dstPort = tunnelPort(config);
    this.service = serviceOf(IP_PROTOCOLS[type], this.dstPort);
    this.remote = remoteIp === "flow" ? undefined : addressWords(remoteIp);
    this.local = typeof localIp === "object" ? addressWords(localIp) : undefined;
    this.inKey = inKey === "flow" ? undefined : toWords(inKey ?? 0n, 2);
    this.outKey = outKey === "flow" ? undefined : toWords(outKey ?? 0n, 2);
    // A fixed key counts for most, then a fixed remote address, then a fixed local one.
    this.rank = (this.inKey ? 0 : 8) + (this.remote ? 0 : 4) + (this.local ? 0 : localIp ? 2 : 1);
  }

  /** `key` holds the tunnel fields of a packet that has arrived. */
  accepts(key: Key, service: number, isIpv6: boolean): boolean {
    const { remote, local, inKey } = this;
    const size = isIpv6 ? 4 : 1;
    return (
      service === this.service &&
      (!inKey || holdsWords(key, Word.tunId, inKey)) &&
      (!remote || (remote.length === size && holdsWords(key, isIpv6 ? Word.tunIpv6Src : Word.tunSrc, remote))) &&
      (!local || (local.length === size && holdsWords(key, isIpv6 ? Word.tunIpv6Dst : Word.tunDst, local)))
    );
  }

  /** Whether the two would accept just the same packets. */
  clashesWith(other: Tunnel): boolean {
    const identity = ({ service, rank, remote, local, inKey }: Tunnel): string =>
      [service, rank, remote?.join(), local?.join(), inKey?.join()].join(" ");
    return identity(this) === identity(other);
  }
}
