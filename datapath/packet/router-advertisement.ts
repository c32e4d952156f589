/** IPv6 router advertisements (RFC 4861), with the options of RFC 4191 and RFC 8106. Nothing in them expires. */
import { type IpAddress, type IpPrefix, networkOf } from "./address.ts";
import { concatBytes, ipBytes, macBytes } from "./bytes.ts";
import { encodeDomainName } from "./dns.ts";
import type { DatagramLayers } from "./layers.ts";
import { Icmp6Type, NdOption } from "./protocols.ts";

export const AdvertisementFlag = { managed: 0x80, otherConfiguration: 0x40 } as const;

/** A router's or a route's preference, as it lies in their flags. */
export const Preference = { medium: 0x00, high: 0x08, low: 0x18 } as const;

export type AdvertisementOption =
  | { readonly kind: "sourceMac"; readonly mac: bigint }
  | { readonly kind: "mtu"; readonly mtu: number }
  | { readonly kind: "prefix"; readonly prefix: IpPrefix; readonly autonomous: boolean }
  | { readonly kind: "route"; readonly prefix: IpPrefix; readonly preference: number }
  | { readonly kind: "dnsServer"; readonly address: IpAddress }
  | { readonly kind: "searchList"; readonly domains: readonly string[] };

export interface RouterAdvertisement {
  readonly flags: number;
  readonly options: readonly AdvertisementOption[];
}

const OptionType = { prefix: 3, mtu: 5, route: 24, dnsServer: 25, searchList: 31 } as const;
const PrefixFlag = { onLink: 0x80, autonomous: 0x40 } as const;
const FOREVER = [0xff, 0xff, 0xff, 0xff];
const HOP_LIMIT = 255;

/** An option's length counts units of eight bytes. */
function option(type: number, ...parts: ArrayLike<number>[]): Uint8Array {
  const body = concatBytes(parts);
  const units = Math.ceil((body.length + 2) / 8);
  return concatBytes([[type, units], body, new Uint8Array(units * 8 - body.length - 2)]);
}

function encodeOption(given: AdvertisementOption): Uint8Array {
  switch (given.kind) {
    case "sourceMac":
      return option(NdOption.sourceMac, macBytes(given.mac));
    case "mtu":
      return option(OptionType.mtu, [0, 0, given.mtu >> 24, given.mtu >> 16, given.mtu >> 8, given.mtu]);
    case "prefix": {
      const flags = PrefixFlag.onLink | (given.autonomous ? PrefixFlag.autonomous : 0);
      const network = ipBytes(networkOf(given.prefix));
      return option(OptionType.prefix, [given.prefix.length, flags], FOREVER, FOREVER, [0, 0, 0, 0], network);
    }
    case "route": {
      const { length } = given.prefix;
      const network = ipBytes(networkOf(given.prefix)).subarray(0, Math.ceil(length / 64) * 8);
      return option(OptionType.route, [length, given.preference], FOREVER, network);
    }
    case "dnsServer":
      return option(OptionType.dnsServer, [0, 0], FOREVER, ipBytes(given.address));
    case "searchList":
      return option(OptionType.searchList, [0, 0], FOREVER, concatBytes(given.domains.map(encodeDomainName)));
  }
}

/** The layers that follow the IPv6 header. */
export function advertisementLayers({ flags, options }: RouterAdvertisement): DatagramLayers {
  const unspecifiedTimers = new Uint8Array(8);
  return {
    icmp: { type: Icmp6Type.routerAdvertisement, id: (HOP_LIMIT << 8) | flags, seq: 0xffff },
    payload: concatBytes([unspecifiedTimers, ...options.map(encodeOption)]),
  };
}
