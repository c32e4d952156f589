import type { IpPrefix } from "../../datapath/packet/address.ts";
import type { GuestConfig, Route } from "./config.ts";
import type { Socket } from "./socket.ts";

export interface Lease {
  /** A stateless DHCPv6 server gives none. */
  readonly address?: IpPrefix | undefined;
  /** DHCPv6 gives neither routes nor a prefix length, so with none the guest keeps what it has. */
  readonly routes?: readonly Route[] | undefined;
  readonly mtu?: number | undefined;
  /** The address and each option as text, by its northbound name. */
  readonly details: ReadonlyMap<string, string>;
}

export interface LeaseClient extends Socket {
  readonly lease: Lease | undefined;
}

export function applyLease(config: GuestConfig, { address, routes, mtu = config.mtu }: Lease): GuestConfig {
  if (!address) return config;
  const isOtherVersion = ({ version }: IpPrefix): boolean => version !== address.version;
  if (!routes) {
    const held = config.addresses.find(({ version, value }) => version === address.version && value === address.value);
    return { ...config, addresses: [held ?? address, ...config.addresses.filter((other) => other !== held)] };
  }
  return {
    ...config,
    addresses: [address, ...config.addresses.filter(isOtherVersion)],
    routes: [...routes, ...config.routes.filter(({ prefix }) => isOtherVersion(prefix))],
    mtu,
  };
}
