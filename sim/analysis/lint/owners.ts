/** Who answers for which address on a switch. */
import { formatIp, formatMac, type IpAddress, prefixContains } from "../../../datapath/packet/address.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Source } from "../../../datapath/base/errors.ts";
import { derived } from "../../northd/engine/context.ts";
import { readAddress, readNetwork, words } from "../../northd/model/addresses.ts";
import { linksOf } from "../../northd/model/links.ts";
import { answeredVips } from "../../northd/model/load-balancer.ts";
import { natsOf } from "../../northd/model/nat.ts";
import type { RouterPort } from "../../northd/model/router.ts";
import { acceptsUnknown, hostsOf, isEnabled, switchOf } from "../../northd/model/switch.ts";
import type { Context } from "../../northd/engine/context.ts";
import { grouped } from "../lists.ts";
import type { Survey } from "./survey.ts";

interface Owner {
  readonly ip: string;
  readonly mac: string | undefined;
  readonly title: string;
  readonly row: AnyRow;
  readonly source?: Source;
  /** Owners with the same holder may share an address, as a router's port and its SNAT rule do. */
  readonly holder: unknown;
  /** Set for an address that another port is meant to have as well. */
  readonly isShared?: boolean;
}

export function routerAddresses(context: Context, { router, networks, mac, row, name }: RouterPort): Owner[] {
  const holder = router;
  const isLocal = (ip: IpAddress): boolean => networks.some((network) => prefixContains(network, ip));
  const nats = natsOf(context, router.row).filter(({ external }) => isLocal(external));
  return [
    ...networks.map(({ text }) => ({ ip: text, mac, title: `router port ${name}`, row, holder })),
    ...nats.map((nat) => ({
      ip: nat.external.text,
      mac: nat.floating?.mac ?? mac,
      title: `a NAT rule of ${router.name}`,
      row: nat.row,
      holder,
    })),
    // A VIP is often given a port of its own, only to reserve its address.
    ...answeredVips(context, router.row).map(({ text }) => ({
      ip: text,
      mac,
      title: `a VIP of ${router.name}`,
      row: router.row,
      holder,
      isShared: true,
    })),
  ];
}

function portAddresses(row: LogicalSwitchPort): Owner[] {
  const base = { title: `port ${row.name}`, row, holder: row };
  const extra = row.type === "virtual" ? row.options.get("virtual-ip") : row.options.get("arp_proxy");
  const shared = words(extra)
    .flatMap((word) => readAddress(word) ?? [])
    .map(({ text }) => ({ ...base, ip: text, mac: undefined, isShared: true }));
  // The addresses on the switch's side of a link only repeat the router's.
  const isShared = row.type === "virtual" || row.type === "router" || !isEnabled(row);
  return [
    ...hostsOf(row).flatMap(({ mac, ips }) => ips.map(({ text }) => ({ ...base, ip: text, mac, isShared }))),
    ...shared,
  ];
}

const configuredOwners = derived((context, row: LogicalSwitch): readonly Owner[] => [
  ...linksOf(context, row).flatMap(({ routerPort }) => routerAddresses(context, routerPort)),
  ...switchOf(context, row).ports.flatMap(portAddresses),
]);

/** The scenario's machines on the switch's provider network. */
function hostOwners({ scenario }: Survey, row: LogicalSwitch): Owner[] {
  const localnets =
    scenario.hosts.length === 0 ? [] : row.ports.filter(({ type }) => type === "localnet" || type === "l2gateway");
  return scenario.hosts.flatMap((host) => {
    const port = localnets.find(
      ({ options, tag }) => options.get("network_name") === host.network && (tag ?? 0) === (host.vlan ?? 0),
    );
    // An external port stands for a machine out there.
    const isShared = row.ports.some(
      (other) => other.type === "external" && hostsOf(other).some(({ mac }) => mac === formatMac(host.mac)),
    );
    const base = { mac: formatMac(host.mac), title: `host ${host.name}`, source: host.source, holder: host, isShared };
    return port ? host.addresses.map((ip) => ({ ...base, ip: formatIp(ip), row: port })) : [];
  });
}

const indexes = new WeakMap<readonly Owner[], ReadonlyMap<string, readonly Owner[]>>();

/** By address. */
export function ownersOn(survey: Survey, row: LogicalSwitch): ReadonlyMap<string, readonly Owner[]> {
  const configured = configuredOwners(survey.context, row);
  let index = indexes.get(configured);
  if (!index) indexes.set(configured, (index = grouped([...configured, ...hostOwners(survey, row)], ({ ip }) => ip)));
  return index;
}

/** Whether a port could answer for an address that it does not declare. */
export function mayHide(port: LogicalSwitchPort, address: IpAddress): boolean {
  if (port.type !== "") return acceptsUnknown(port) || port.type === "vtep" || port.type === "remote";
  const allows = (entry: string): boolean => {
    const networks = entry
      .trim()
      .split(/[\s,]+/)
      .slice(1)
      .flatMap((word) => readNetwork(word) ?? []);
    return networks.length === 0 || networks.some((network) => prefixContains(network, address));
  };
  return port.port_security.length === 0 || port.port_security.some(allows);
}
