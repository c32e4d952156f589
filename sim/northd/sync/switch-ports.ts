import type { Values } from "../../../topology/ovsdb/row.ts";
import type { LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Chassis, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { type Context, derived, sameContent } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { inFamily, readHost } from "../model/addresses.ts";
import { type Advertised, advertise } from "../model/advertised.ts";
import { routerPortBehind } from "../model/links.ts";
import { vipsOn } from "../model/load-balancer.ts";
import { natsOf } from "../model/nat.ts";
import { isOn, numberIn } from "../model/options.ts";
import { centralizedBy, hasGateway, type RouterPort } from "../model/router.ts";
import { switchOf, switchWith, uplinksOf } from "../model/switch.ts";
import { resident } from "../pipeline/code.ts";
import { ipv4 } from "../pipeline/registers.ts";
import { writeBindings } from "./bindings.ts";
import { putHaGroup } from "./ha-groups.ts";

function natAddresses(context: Context, { options }: LogicalSwitchPort, peer: RouterPort): Advertised[] {
  const { router } = peer;
  const setting = options.get("nat-addresses");
  if (setting === undefined || !hasGateway(router)) return [];
  if (setting === "router") {
    const vips = isOn(options, "exclude-lb-vips-from-garp") ? [] : vipsOn(context, router.row);
    return advertise(peer, natsOf(context, router.row), vips);
  }
  const listed = readHost(setting);
  return listed ? [{ ...listed, home: peer.redirect ?? router.gatewayPorts.at(0)?.redirect }] : [];
}

/** What the router's chassis announces with gratuitous ARP. */
function announcements(context: Context, port: LogicalSwitchPort, peer: RouterPort): string[] {
  const entries = natAddresses(context, port, peer);
  const home = centralizedBy(peer)?.redirect;
  const row = peer.router.chassis === undefined ? undefined : switchWith(context, port);
  if (home || (row && uplinksOf(context, row).localnetPorts.length > 0)) {
    entries.push({ mac: peer.mac, ips: inFamily(peer.networks, ipv4), home });
  }
  const texts = entries.map(({ mac, ips, home: at }) => [mac, ...ips.map(({ text }) => text), at ? resident(at) : []]);
  return [...new Set(texts.map((parts) => parts.flat().join(" ")))];
}

/** Kept apart from the switch's job, so that a change to a router does not revisit every port behind it. */
const linkColumns = derived((context, port: LogicalSwitchPort): Values<PortBinding> => {
  const peer = routerPortBehind(context, context.nb.watch(port));
  const [name, chassis] = [port.options.get("router-port"), peer?.router.chassis];
  const options = new Map<string, string>();
  if (name !== undefined) options.set("peer", name);
  if (chassis !== undefined) options.set("l3gateway-chassis", chassis);
  const type = chassis === undefined ? "patch" : "l3gateway";
  return { type, options, nat_addresses: peer && announcements(context, port, peer) };
}, sameContent);

function requestedChassis({ sb }: Context, { options }: LogicalSwitchPort): Chassis[] | undefined {
  const names = options.get("requested-chassis")?.split(",");
  const found = names?.flatMap(
    (name) => sb.find("Chassis", "name", name) ?? sb.find("Chassis", "hostname", name) ?? [],
  );
  return found && [...new Set(found)];
}

function columnsOf(context: Context, output: Output, port: LogicalSwitchPort, passes: boolean): Values<PortBinding> {
  const requested = requestedChassis(context, port);
  const group = port.type === "external" ? port.ha_chassis_group : undefined;
  const alias = port.external_ids.get("neutron:port_name");
  const columns = {
    type: port.type,
    options: passes ? new Map(port.options).set("vlan-passthru", "true") : port.options,
    mac: port.addresses,
    port_security: port.port_security,
    parent_port: port.parent_name,
    tag: port.tag,
    external_ids: alias ? new Map(port.external_ids).set("name", alias) : port.external_ids,
    ha_chassis_group: group && putHaGroup(context, output, group, context.nb.get(group, "ha_chassis")),
    requested_chassis: requested?.at(0),
    requested_additional_chassis: requested?.slice(1),
  };
  return port.type === "router" ? { ...columns, ...linkColumns(context, port) } : columns;
}

export function syncSwitchPorts(context: Context, row: LogicalSwitch, output: Output): void {
  const { ports, passesVlans } = switchOf(context, row);
  const wanted = ports.map((port) => ({
    row: port,
    name: port.name,
    requested: numberIn(port.options, "requested-tnl-key"),
    values: columnsOf(context, output, port, passesVlans),
  }));
  writeBindings(context, output, row, wanted);
}
