import {
  type IpAddress,
  type IpPrefix,
  type IpVersion,
  linkLocal,
  prefixContains,
} from "../../datapath/packet/address.ts";

export const DEFAULT_MTU = 1500;

export interface Route {
  readonly prefix: IpPrefix;
  /** Missing if the prefix is on-link. */
  readonly via?: IpAddress | undefined;
}

/** A guest's one network interface. */
export interface GuestConfig {
  readonly name: string;
  /** Where its frames enter the network. A container's is its parent's. */
  readonly endpoint: string;
  readonly vlan?: number | undefined;
  readonly mac: bigint;
  readonly addresses: readonly IpPrefix[];
  readonly routes: readonly Route[];
  readonly mtu: number;
  readonly listens: (protocol: "tcp" | "udp", port: number) => boolean;
}

export function defaultRoute(via: IpAddress): Route {
  return { prefix: { version: via.version, value: 0n, length: 0 }, via };
}

export function isSameIp(a: IpAddress, b: IpAddress): boolean {
  return a.version === b.version && a.value === b.value;
}

function isLinkLocal({ version, value }: IpAddress): boolean {
  return version === 6 && value >> 118n === 0x3fan;
}

export function ownsAddress({ addresses, mac }: GuestConfig, address: IpAddress): boolean {
  return addresses.some((own) => isSameIp(own, address)) || isSameIp(linkLocal(mac), address);
}

export function addressOf({ addresses }: GuestConfig, version: IpVersion): IpPrefix | undefined {
  return addresses.find((address) => address.version === version);
}

/** By the longest prefix. What no route covers is taken to be on-link. */
export function nextHop({ addresses, routes }: GuestConfig, destination: IpAddress): IpAddress {
  if (isLinkLocal(destination)) return destination;
  const covering = [...addresses.map((prefix): Route => ({ prefix })), ...routes]
    .filter(({ prefix }) => prefixContains(prefix, destination))
    .sort((a, b) => b.prefix.length - a.prefix.length);
  return covering[0]?.via ?? destination;
}

/** The address that shares a network with the next hop, or else the first of the right family. */
export function sourceFor(config: GuestConfig, destination: IpAddress): IpAddress | undefined {
  if (isLinkLocal(destination)) return linkLocal(config.mac);
  const hop = nextHop(config, destination);
  return config.addresses.find((address) => prefixContains(address, hop)) ?? addressOf(config, destination.version);
}
