/** An address that nothing answered for may still be somebody's. */
import { formatIp, type IpAddress, parsePrefix } from "../../../datapath/packet/address.ts";
import type { DerivedKeys } from "../../../topology/ovsdb/row.ts";
import type { LoadBalancer, LogicalRouterPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { lookupsOf } from "../branches.ts";
import { datapathName, fileAndLine, type Names } from "../names.ts";
import { whyOffline } from "./ports.ts";
import { addressIn, type Diagnosis, routerEntries, type Symptom } from "./symptom.ts";

function addressesIn(entries: readonly string[]): string[] {
  const prefixes = entries.flatMap((entry) => entry.split(/\s+/)).flatMap((word) => parsePrefix(word) ?? []);
  return prefixes.map(formatIp);
}

const BY_ADDRESS: DerivedKeys<PortBinding> = { columns: ["mac"], keysOf: ({ mac }) => addressesIn(mac) };
const BY_NETWORK: DerivedKeys<LogicalRouterPort> = {
  columns: ["networks"],
  keysOf: (row) => addressesIn(row.networks),
};

function vipsAt({ vips }: LoadBalancer, address: IpAddress): string[] {
  const text = formatIp(address);
  return [...vips.keys()].filter(
    (vip) => vip === text || vip.startsWith(address.version === 4 ? `${text}:` : `[${text}]`),
  );
}

export function misplacedVip({ drop, key, sought, request, names }: Symptom): Diagnosis | undefined {
  const isLost = ["no-route", "wrong-address", "nat-untranslated"].includes(drop.code) && !drop.reply;
  const address = sought ?? (isLost ? addressIn(key, "destination") : undefined);
  const { nb } = names.network;
  const balancer = address && nb.rows("Load_Balancer").find((row) => vipsAt(row, address).length > 0);
  if (!address || !balancer) return undefined;
  const name = balancer.name || "a load balancer";
  const source = fileAndLine(balancer._source);
  const crossed = new Set(lookupsOf(request).map(({ key }) => names.datapathOf(key)));
  const ids = new Set([...crossed].flatMap((datapath) => [...(datapath?.external_ids.values() ?? [])]));
  const groups = nb.referrers(balancer, "Load_Balancer_Group", "load_balancer");
  const holders = (["Logical_Switch", "Logical_Router"] as const).flatMap((table) => [
    ...nb.referrers(balancer, table, "load_balancer"),
    ...groups.flatMap((group) => nb.referrers(group, table, "load_balancer_group")),
  ]);
  if (sought && routerEntries(request, names).every(({ router }) => !holders.includes(router))) {
    return { reason: `${drop.reason}: it is a VIP of ${name}, and only a router answers for a VIP`, source };
  }
  if (sought) return undefined;
  const why = holders.some(({ _uuid }) => ids.has(_uuid))
    ? `balances only ${balancer.protocol ?? "tcp"} to ${vipsAt(balancer, address).join(" and ")}`
    : "is attached to no switch or router that the packet passed";
  return { reason: `${formatIp(address)} is a VIP of ${name}, which ${why}`, source };
}

export function silentOwner({ drop, sought, branch, names }: Symptom): Diagnosis | undefined {
  if (!sought || drop.code !== "neighbor-unanswered") return undefined;
  const { nb, sb } = names.network;
  const address = formatIp(sought);
  const [routerPort] = nb.findBy("Logical_Router_Port", BY_NETWORK, address);
  const owners = sb.findBy("Port_Binding", BY_ADDRESS, address);
  const asked = lookupsOf(branch).map(({ key }) => names.datapathOf(key));
  const owner = owners.find(({ datapath }) => asked.includes(datapath)) ?? owners.at(0);
  const found = routerPort
    ? routerFault(routerPort, names)
    : owner && portFault(owner, asked.includes(owner.datapath), names);
  return found && { ...found, reason: `${drop.reason}: ${found.reason}` };
}

function disabledRouter(port: LogicalRouterPort, names: Names): Diagnosis | undefined {
  const router = names.network.nb.referrers(port, "Logical_Router", "ports").find(({ enabled }) => enabled === false);
  return router && { reason: `router ${router.name} is disabled`, source: fileAndLine(router._source) };
}

function routerFault(port: LogicalRouterPort, names: Names): Diagnosis | undefined {
  const { nb, sb } = names.network;
  const disabled = disabledRouter(port, names);
  if (disabled) return disabled;
  const source = fileAndLine(port._source);
  const isAttached = nb.findAll("Logical_Switch_Port", "options", port.name).some(({ type }) => type === "router");
  if (!isAttached) return { reason: `no switch has a port of type router with router-port=${port.name}`, source };
  const binding =
    sb.find("Port_Binding", "logical_port", `cr-${port.name}`) ?? sb.find("Port_Binding", "logical_port", port.name);
  const offline = binding && binding.type !== "patch" ? whyOffline(binding, names) : undefined;
  return offline && { source, ...offline };
}

function portFault(owner: PortBinding, isOnTheWay: boolean, names: Names): Diagnosis | undefined {
  const { logical_port: name, datapath } = owner;
  const source = fileAndLine(names.sourceOf(owner));
  if (owner.type === "virtual" && !owner.virtual_parent) {
    return { code: "virtual-port-unbound", reason: `no parent of virtual port ${name} has announced it`, source };
  }
  const isPhysical = [...names.bindings(datapath).values()].some(({ type }) => type === "localnet");
  if (isOnTheWay || isPhysical) {
    const offline = whyOffline(owner, names);
    return offline && { source, ...offline };
  }
  const { nb } = names.network;
  const peers = [...names.bindings(datapath).values()].map(({ logical_port }) =>
    nb.find("Logical_Switch_Port", "name", logical_port)?.options.get("router-port"),
  );
  const routerPorts = peers.flatMap((peer) => (peer && nb.find("Logical_Router_Port", "name", peer)) || []);
  const reason = `it is ${name}'s address, on switch ${datapathName(datapath)}, and only a route leads there`;
  return routerPorts.map((port) => disabledRouter(port, names)).find(Boolean) ?? { reason, source };
}
