/** The tables behind check_in_port_sec() and check_out_port_sec(). They set a flag when a packet breaks the rules. */
import type { Action } from "../../../datapath/openflow/action.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import {
  ipBits,
  type IpPrefix,
  type IpVersion,
  linkLocal,
  networkOf,
  ones,
  parseMac,
  parsePrefix,
} from "../../../datapath/packet/address.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag } from "../../lflow/layout.ts";
import { isRelated } from "../chassis-view.ts";
import { hasAddress, isArp, isIcmp6, isIp, within } from "./protocols.ts";
import { type FlowWriter, resubmit, setFlag } from "./writer.ts";

const NEIGHBOR_SOLICITATION = 135;
const NEIGHBOR_ADVERTISEMENT = 136;
const MLD_REPORTS = [131, 143];

/** One element of port_security. With no networks, the MAC may use any address. */
interface Permit {
  readonly mac: bigint;
  /** As written: 10.0.0.5/24 permits that host alone, and 10.0.0.0/24 the whole network. */
  readonly networks: readonly IpPrefix[];
}

function permitsOf({ view }: FlowWriter, binding: PortBinding): Permit[] {
  // OVN accepts port security on a localport, and does not enforce it.
  if (!isRelated(view, binding) || binding.type === "localport") return [];
  return binding.port_security.flatMap((element) => {
    const [first, ...rest] = element.trim().split(/[\s,]+/);
    const mac = parseMac(first);
    const networks = rest.flatMap((word) => parsePrefix(word) ?? []);
    return mac === undefined || networks.length < rest.length ? [] : [{ mac, networks }];
  });
}

function host(version: IpVersion, value: bigint): IpPrefix {
  return { version, value, length: ipBits(version) };
}

function permitted(network: IpPrefix): IpPrefix {
  return networkOf(network).value === network.value ? network : host(network.version, network.value);
}

/** The addresses of one version that a permit covers. IPv6 brings the MAC's link-local address with it. */
function addressesOf({ mac, networks }: Permit, version: IpVersion): IpPrefix[] {
  const addresses = networks.filter((network) => network.version === version).map(permitted);
  return version === 6 && addresses.length > 0 ? [...addresses, host(6, linkLocal(mac).value)] : addresses;
}

function pass(): Action[] {
  return [setFlag(Flag.portSecurityFailed, false)];
}

function refuse(flows: FlowWriter, priority: number, match: Match, binding: PortBinding, what: string): void {
  const text = `the port security of ${binding.logical_port} (${binding.port_security.join(", ")}) does not allow ${what}`;
  flows.drop(priority, match, { code: "port-security", text }, binding, [setFlag(Flag.portSecurityFailed)]);
}

export function checkSource(flows: FlowWriter, binding: PortBinding): void {
  const permits = permitsOf(flows, binding);
  if (permits.length === 0) return;
  const checkNeighbor = [resubmit(flows.layout.checkInPortSecurityNd)];
  const allow = (match: Match, actions: Action[]): void => flows.add(90, match, actions, "an allowed source", binding);
  refuse(flows, 80, Match.all, binding, "this source address");
  flows.add(95, isArp(), checkNeighbor, "ARP has checks of its own", binding);
  for (const permit of permits) {
    const fromMac = Match.all.with(fields.eth_src, permit.mac);
    const [ipv4, ipv6] = [addressesOf(permit, 4), addressesOf(permit, 6)];
    if (permit.networks.length === 0) allow(fromMac, checkNeighbor);
    for (const address of ipv4) allow(hasAddress(fromMac, "src", address), pass());
    for (const address of ipv6) allow(hasAddress(fromMac, "src", address), checkNeighbor);
    // A guest has no address yet while it asks for a lease, or checks that nobody else has its own.
    if (ipv4.length > 0) {
      const broadcast = hasAddress(hasAddress(fromMac, "src", host(4, 0n)), "dst", host(4, ones(32)));
      allow(broadcast.with(fields.nw_proto, 17).with(fields.udp_src, 68).with(fields.udp_dst, 67), pass());
    }
    if (ipv6.length > 0) {
      const linkScope: IpPrefix = { version: 6, value: 0xff02n << 112n, length: 16 };
      const probe = isIcmp6(hasAddress(hasAddress(fromMac, "src", host(6, 0n)), "dst", linkScope));
      const ofType = (type: number): Match => probe.with(fields.icmpv6_type, type).with(fields.icmpv6_code, 0);
      for (const type of MLD_REPORTS) allow(ofType(type), pass());
      allow(ofType(NEIGHBOR_SOLICITATION), checkNeighbor);
    }
  }
}

/**
 * Checks the addresses inside ARP and neighbor advertisements. OVN 23.03 lets every solicitation through, and takes an
 * advertisement only for an IPv6 address that is listed, which the implied link-local one is not.
 */
export function checkNeighborClaim(flows: FlowWriter, binding: PortBinding): void {
  const permits = permitsOf(flows, binding);
  if (permits.length === 0) return;
  const advertisement = isIcmp6().with(fields.icmpv6_type, NEIGHBOR_ADVERTISEMENT);
  const allow = (match: Match): void => flows.add(90, match, pass(), "an allowed claim", binding);
  refuse(flows, 80, isArp(), binding, "this ARP packet's sender");
  refuse(flows, 80, advertisement.with(fields.nw_ttl, 255), binding, "this neighbor advertisement");
  for (const { mac, networks } of permits) {
    const fromMac = Match.all.with(fields.eth_src, mac);
    const arp = isArp(fromMac).with(fields.arp_sha, mac);
    if (networks.length === 0) allow(arp);
    for (const address of networks.map(permitted)) {
      if (address.version === 4) allow(within(arp, fields.arp_spa, address));
      else {
        const claim = within(
          advertisement.with(fields.eth_src, mac).with(fields.icmpv6_code, 0),
          fields.nd_target,
          address,
        );
        for (const linkAddress of [0n, mac]) allow(claim.with(fields.nd_tll, linkAddress));
      }
    }
  }
}

/** What a port receives besides its own addresses: broadcasts and multicast. */
function sharedDestinations({ networks }: Permit): IpPrefix[] {
  return networks.flatMap((network): IpPrefix[] => {
    if (network.version === 6) return [{ version: 6, value: 0xffn << 120n, length: 8 }];
    const subnet = permitted(network) === network ? [] : [host(4, network.value | ones(32 - network.length))];
    return [...subnet, host(4, ones(32)), { version: 4, value: 0xe000_0000n, length: 4 }];
  });
}

export function checkDestination(flows: FlowWriter, binding: PortBinding): void {
  const permits = permitsOf(flows, binding);
  if (permits.length === 0) return;
  refuse(flows, 80, Match.all, binding, "this destination MAC");
  for (const permit of permits) {
    const toMac = Match.all.with(fields.eth_dst, permit.mac);
    flows.add(85, toMac, pass(), "an allowed destination", binding);
    if (permit.networks.length === 0) continue;
    for (const version of [4, 6] as const) refuse(flows, 90, isIp(version, toMac), binding, "this destination address");
    for (const address of [...addressesOf(permit, 4), ...addressesOf(permit, 6), ...sharedDestinations(permit)]) {
      flows.add(95, hasAddress(toMac, "dst", address), pass(), "an allowed destination", binding);
    }
  }
}
