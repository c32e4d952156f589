/** Numbers that the protocols' standards assign. */

export const EthType = {
  /** Not on the wire: what Open vSwitch reports for an 802.2 frame that names no Ethertype. */
  none: 0x05ff,
  ipv4: 0x0800,
  arp: 0x0806,
  /** Transparent Ethernet bridging: the payload of a tunnel is a whole frame. */
  bridged: 0x6558,
  rarp: 0x8035,
  vlan: 0x8100,
  ipv6: 0x86dd,
  serviceVlan: 0x88a8,
} as const;

export const IpProto = {
  hopByHop: 0,
  icmp: 1,
  igmp: 2,
  tcp: 6,
  udp: 17,
  routing: 43,
  fragment: 44,
  gre: 47,
  authentication: 51,
  icmp6: 58,
  destinationOptions: 60,
  sctp: 132,
} as const;

export const TcpFlag = { fin: 0x01, syn: 0x02, rst: 0x04, psh: 0x08, ack: 0x10, urg: 0x20 } as const;

export const IcmpType = {
  echoReply: 0,
  unreachable: 3,
  sourceQuench: 4,
  redirect: 5,
  echoRequest: 8,
  timeExceeded: 11,
  parameterProblem: 12,
  timestamp: 13,
  timestampReply: 14,
  information: 15,
  informationReply: 16,
} as const;

export const Icmp6Type = {
  unreachable: 1,
  packetTooBig: 2,
  timeExceeded: 3,
  parameterProblem: 4,
  echoRequest: 128,
  echoReply: 129,
  routerSolicitation: 133,
  routerAdvertisement: 134,
  neighborSolicitation: 135,
  neighborAdvertisement: 136,
} as const;

export const NdOption = { sourceMac: 1, targetMac: 2 } as const;

/** STT's is a TCP port. The others are UDP. */
export const WellKnownPort = { bfd: 3784, vxlan: 4789, geneve: 6081, stt: 7471 } as const;

/** Sizes in bytes, without options. */
export const HeaderSize = {
  ethernet: 14,
  vlan: 4,
  arp: 28,
  ipv4: 20,
  ipv6: 40,
  ipv6Fragment: 8,
  tcp: 20,
  udp: 8,
  sctp: 12,
  icmp: 8,
  nd: 24,
} as const;

/** The bit of a key's `vlanTci` that says that there is a tag. */
export const VLAN_PRESENT = 0x1000;

/** Bits of a key's `ipFrag`. */
export const Frag = { any: 1, later: 2 } as const;

/** The 16 bits of an IPv4 header that follow its ID. */
export const Ipv4Flag = { dontFragment: 0x4000, moreFragments: 0x2000, offsetMask: 0x1fff } as const;

export function isVlanType(ethType: number): boolean {
  return ethType === EthType.vlan || ethType === EthType.serviceVlan;
}

export function isIpv6Extension(protocol: number): boolean {
  return (
    protocol === IpProto.hopByHop ||
    protocol === IpProto.routing ||
    protocol === IpProto.fragment ||
    protocol === IpProto.authentication ||
    protocol === IpProto.destinationOptions
  );
}

/** The size of an IPv6 extension header, from its second byte. */
export function ipv6ExtensionSize(protocol: number, lengthByte: number): number {
  if (protocol === IpProto.fragment) return HeaderSize.ipv6Fragment;
  return protocol === IpProto.authentication ? (lengthByte + 2) * 4 : (lengthByte + 1) * 8;
}

/** Each tunnel header's size without options, and its flags. */
export const Geneve = { size: 8, oam: 0x80, critical: 0x40, criticalType: 0x80 } as const;
export const Vxlan = { size: 8, hasVni: 0x08, hasPolicy: 0x80, policyFlags: 0x48 } as const;
export const Gre = { size: 4, hasChecksum: 0x8000, hasKey: 0x2000, hasSequence: 0x1000 } as const;
export const Stt = { size: 18, vlanOffset: 6, contextOffset: 8 } as const;

/** The most that the length field of an IP header can say. */
export const MAX_IP_LENGTH = 0xffff;

/** The two low bits of an IP header's TOS or traffic class. */
export const Ecn = { mask: 3, capable: 2, congested: 3 } as const;

export const ArpOp = { request: 1, reply: 2, reverseRequest: 3, reverseReply: 4 } as const;
