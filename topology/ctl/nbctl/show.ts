import { didYouMean } from "../../../datapath/base/suggest.ts";
import type {
  LogicalRouter,
  LogicalRouterPort,
  LogicalSwitch,
  LogicalSwitchPort,
  Nat,
} from "../../ovsdb/schemas/northbound.ts";
import { uuidAndName } from "../listing.ts";
import { findRow, namesIn, type NbCall } from "./lookup.ts";
import { gatewaysOf } from "./router-ports.ts";

/** A line that is `false` or empty is left out. */
type Detail = string | false | undefined;

function entry(heading: string, details: readonly Detail[]): string[] {
  return [`    ${heading}`, ...details.filter(Boolean).map((detail) => `        ${detail}`)];
}

function alias({ external_ids }: LogicalSwitch | LogicalRouter | LogicalSwitchPort, key: string): string {
  return external_ids.get(key) ? ` (aka ${external_ids.get(key)})` : "";
}

function quotedList(items: readonly string[]): string {
  return `[${items.map((item) => `"${item}"`).join(", ")}]`;
}

function describeSwitchPort(port: LogicalSwitchPort): string[] {
  const { type, parent_name: parent, tag, addresses, options } = port;
  const followsRouter = type === "router" && addresses.length === 1 && addresses[0] === "router";
  return entry(`port ${port.name}${alias(port, "neutron:port_name")}`, [
    type && `type: ${type}`,
    parent !== undefined && `parent: ${parent}`,
    tag !== undefined && `tag: ${tag}`,
    addresses.length > 0 && !followsRouter && `addresses: ${quotedList(addresses)}`,
    options.has("router-port") && `router-port: ${options.get("router-port")}`,
  ]);
}

function describeRouterPort(port: LogicalRouterPort): string[] {
  const gateways = gatewaysOf(port).map((gateway) => gateway.chassis_name);
  return entry(`port ${port.name}`, [
    `mac: "${port.mac}"`,
    `networks: ${quotedList(port.networks)}`,
    gateways.length > 0 && `gateway chassis: [${gateways.join(" ")}]`,
  ]);
}

function describeNat(nat: Nat): string[] {
  return entry(`nat ${nat._uuid}`, [
    `external ip: "${nat.external_ip}"`,
    nat.external_port_range && `external port(s): "${nat.external_port_range}"`,
    `logical ip: "${nat.logical_ip}"`,
    `type: "${nat.type}"`,
  ]);
}

function showSwitch(call: NbCall, row: LogicalSwitch): void {
  call.print(`switch ${uuidAndName(row)}${alias(row, "neutron:network_name")}`);
  call.printAll(row.ports.flatMap(describeSwitchPort));
}

function showRouter(call: NbCall, row: LogicalRouter): void {
  call.print(`router ${uuidAndName(row)}${alias(row, "neutron:router_name")}`);
  call.printAll([...row.ports.flatMap(describeRouterPort), ...row.nat.flatMap(describeNat)]);
}

export function show(call: NbCall): void {
  const [name] = call.args;
  if (name === undefined) {
    for (const row of call.db.rows("Logical_Switch")) showSwitch(call, row);
    for (const row of call.db.rows("Logical_Router")) showRouter(call, row);
    return;
  }
  const logicalSwitch = findRow(call, "Logical_Switch", name);
  const router = findRow(call, "Logical_Router", name);
  if (logicalSwitch) showSwitch(call, logicalSwitch);
  if (router) showRouter(call, router);
  if (!logicalSwitch && !router) {
    const known = [...namesIn(call, "Logical_Switch"), ...namesIn(call, "Logical_Router")];
    call.warn(`no switch or router is named "${name}"`, name, didYouMean(name, known));
  }
}
