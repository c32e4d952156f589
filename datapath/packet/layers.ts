/**
 * A frame's headers as plain data. Lengths and checksums are left out, because encoding computes them. So are the
 * Ethertype and the IP protocol when the next layer implies them.
 */
import type { IpAddress } from "./address.ts";

export interface VlanTag {
  readonly id: number;
  readonly priority?: number;
  readonly dropEligible?: boolean;
  /** 0x8100 unless given. */
  readonly tpid?: number;
}

export interface Ethernet {
  readonly src: bigint;
  readonly dst: bigint;
  /** Outermost first. */
  readonly vlans?: readonly VlanTag[];
  readonly type?: number;
  /** An 802.3 frame, with its Ethertype in a SNAP header. */
  readonly snap?: boolean;
}

/** Also RARP, which has opcodes 3 and 4. */
export interface Arp {
  readonly op: number;
  readonly sha: bigint;
  readonly spa: IpAddress;
  readonly tha: bigint;
  readonly tpa: IpAddress;
}

/** An IPv6 extension header other than Fragment. `data` follows its next-header and length bytes. */
export interface Ipv6Extension {
  readonly type: number;
  readonly data: Uint8Array;
}

/** IPv4 or IPv6, as its addresses are. */
export interface Ip {
  readonly src: IpAddress;
  readonly dst: IpAddress;
  readonly protocol?: number;
  /** 64 unless given. */
  readonly ttl?: number;
  /** DSCP and ECN. */
  readonly tos?: number;
  /** Of an IPv4 header, or of an IPv6 Fragment header. */
  readonly id?: number;
  /** `offset` is in bytes. What a fragment carries is left as `payload`. */
  readonly fragment?: { readonly offset: number; readonly more: boolean };
  readonly dontFragment?: boolean;
  readonly options?: Uint8Array;
  readonly label?: number;
  readonly extensions?: readonly Ipv6Extension[];
}

export interface Tcp {
  readonly src: number;
  readonly dst: number;
  readonly flags: number;
  readonly seq?: number;
  readonly ack?: number;
  readonly window?: number;
  readonly urgent?: number;
  readonly options?: Uint8Array;
}

export interface Udp {
  readonly src: number;
  readonly dst: number;
  /** Leaves the checksum zero. */
  readonly noChecksum?: boolean;
}

export interface Sctp {
  readonly src: number;
  readonly dst: number;
  readonly tag?: number;
}

/** ICMP or ICMPv6, as the IP layer is. An error's quoted datagram is the frame's `payload`. */
export interface Icmp {
  readonly type: number;
  readonly code?: number;
  /** The two halves of the header's second word. For other messages than echo, they hold such things as the MTU. */
  readonly id?: number;
  readonly seq?: number;
}

/** The body of a neighbor solicitation or advertisement. Its flags are the top of `Icmp.id`. */
export interface NeighborDiscovery {
  readonly target: IpAddress;
  readonly sourceMac?: bigint;
  readonly targetMac?: bigint;
}

/** The first eight bytes. In a version 3 report `group` holds the record count, and the records are `payload`. */
export interface Igmp {
  readonly type: number;
  readonly maxResponse?: number;
  readonly group: IpAddress;
}

export type BfdState = "admin_down" | "down" | "init" | "up";

/** A BFD control packet. Intervals are in microseconds. */
export interface Bfd {
  readonly state: BfdState;
  readonly diagnostic?: number;
  readonly poll?: boolean;
  readonly final?: boolean;
  readonly multiplier: number;
  readonly myDiscriminator: number;
  readonly yourDiscriminator: number;
  readonly minTx: number;
  readonly minRx: number;
}

export interface GeneveOption {
  readonly optionClass: number;
  readonly type: number;
  readonly data: Uint8Array;
}

/** The frame inside is the outer frame's `payload`. */
export interface TunnelHeader {
  readonly type: "geneve" | "vxlan" | "gre" | "stt";
  /** The VNI, GRE key or STT context ID. GRE may have none. */
  readonly key?: bigint;
  readonly oam?: boolean;
  /** The Ethertype, if Geneve carries an IP datagram instead of a frame. */
  readonly protocol?: number;
  readonly options?: readonly GeneveOption[];
  readonly gbp?: { readonly id: number; readonly flags: number };
  /** Whether a GRE header has a checksum. */
  readonly checksum?: boolean;
}

/** An IP datagram without its Ethernet header, or what follows one. */
export interface DatagramLayers {
  readonly arp?: Arp;
  readonly ip?: Ip;
  readonly tcp?: Tcp;
  readonly udp?: Udp;
  readonly sctp?: Sctp;
  readonly icmp?: Icmp;
  readonly nd?: NeighborDiscovery;
  readonly igmp?: Igmp;
  readonly bfd?: Bfd;
  readonly tunnel?: TunnelHeader;
  /** Whatever follows the last header. */
  readonly payload?: Uint8Array;
}

export interface FrameLayers extends DatagramLayers {
  readonly eth: Ethernet;
  /** Bytes after the end of the datagram. */
  readonly padding?: Uint8Array;
}

/** The layers that could be read. Byte arrays are views of the frame that was decoded. */
export interface DecodedFrame extends DatagramLayers {
  readonly eth?: Ethernet;
  readonly payload: Uint8Array;
  readonly padding?: Uint8Array;
  /** The IP datagram, from its header on: what an ICMP error quotes. */
  readonly datagram?: Uint8Array;
  /** Each thing wrong with the frame, such as "bad TCP checksum". */
  readonly problems: readonly string[];
}

/** A named range of a frame's bytes. */
export interface FrameField {
  /** Such as `ip4.ttl`, or `inner.tcp.dst` inside a tunnel. */
  readonly name: string;
  readonly offset: number;
  readonly length: number;
  readonly value: string;
}
