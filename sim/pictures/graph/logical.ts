/** Switches, routers and what hangs on them. It is drawn from the southbound database, which every OVN lab has. */
import { formatIp } from "../../../datapath/packet/address.ts";
import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Lab } from "../../lab/lab.ts";
import type { Network } from "../../network/network.ts";
import { datapathKind, datapathName } from "../../trace/names.ts";
import { counted } from "../../trace/terminal.ts";
import { Diagram, type DiagramNode, type Emphasis, someOf } from "./diagram.ts";

interface LogicalOptions {
  /** How many guests of one switch get a box each. */
  readonly ports: number;
  /** Without it, every datapath is drawn. */
  readonly only?: ReadonlySet<DatapathBinding> | undefined;
  readonly route?: Route | undefined;
}

/** What a packet touched, by name. */
export interface Route {
  readonly datapaths: ReadonlySet<string>;
  /** Logical ports and hosts. */
  readonly ports: ReadonlySet<string>;
  readonly droppedIn: string | undefined;
}

const GUEST_TYPES = new Set(["", "localport", "virtual", "external", "remote"]);

export function logicalDiagram(lab: Lab, options: LogicalOptions): Diagram {
  const { sb } = lab.network;
  const { only, route } = options;
  const diagram = new Diagram();
  const nodeOf = (datapath: DatapathBinding): DiagramNode => {
    const title = datapathName(datapath);
    const emphasis = route?.droppedIn === title ? "drop" : onPath(route?.datapaths.has(title));
    return diagram.node(datapath, {
      kind: datapathKind(datapath),
      title,
      details: featuresOf(lab.network, datapath),
      emphasis,
    });
  };
  const nodes = new Map(
    sb
      .rows("Datapath_Binding")
      .filter((row) => only?.has(row) ?? true)
      .map((row) => [row, nodeOf(row)]),
  );
  const linked = new Set<PortBinding>();
  for (const [datapath, node] of nodes) {
    const ports = sb.referrers(datapath, "Port_Binding", "datapath").toSorted((a, b) => a.tunnel_key - b.tunnel_key);
    addGuests(
      diagram,
      node,
      ports.filter(({ type }) => GUEST_TYPES.has(type)),
      options,
    );
    for (const port of ports) {
      addUplink(diagram, lab, node, port, route);
      const peer = sb.find("Port_Binding", "logical_port", port.options.get("peer") ?? "");
      const other = peer && nodes.get(peer.datapath);
      if (!other || linked.has(port)) continue;
      linked.add(peer);
      const label = [port, peer]
        .filter((end) => datapathKind(end.datapath) === "router")
        .flatMap((end) => routerPortLines(lab.network, end));
      diagram.join(
        node,
        other,
        label,
        [port, peer].some(({ logical_port }) => route?.ports.has(logical_port)),
      );
    }
  }
  diagram.orient();
  return diagram;
}

function onPath(isOn: boolean | undefined): Emphasis | undefined {
  return isOn ? "path" : undefined;
}

function addressesOf({ mac }: PortBinding): string[] {
  return mac.flatMap((entry) => entry.trim().split(/\s+/).slice(1)).filter((word) => /[.:]/.test(word));
}

function routerPortLines({ sb }: Network, port: PortBinding): string[] {
  const redirect = sb.find("Port_Binding", "logical_port", `cr-${port.logical_port}`);
  return [
    ...someOf(addressesOf(port), "networks"),
    ...(redirect ? [`gateway on ${redirect.chassis?.name ?? "no chassis"}`] : []),
  ];
}

function featuresOf({ nb }: Network, { external_ids: ids }: DatapathBinding): string[] {
  const owner = nb.find("Logical_Switch", "_uuid", ids.get("logical-switch") ?? "");
  const router = nb.find("Logical_Router", "_uuid", ids.get("logical-router") ?? "");
  const row = owner ?? router;
  if (!row) return [];
  const groups = new Set(owner?.ports.flatMap((port) => nb.findAll("Port_Group", "ports", port)));
  const balancers = new Set([row, ...row.load_balancer_group].flatMap((holder) => holder.load_balancer));
  const counts = [
    [[owner, ...groups].reduce((sum, holder) => sum + (holder?.acls.length ?? 0), 0), "ACL"],
    [router?.static_routes.length ?? 0, "route"],
    [router?.policies.length ?? 0, "policy", "policies"],
    [router?.nat.length ?? 0, "NAT rule"],
  ] as const;
  const rules = counts
    .flatMap(([count, ...[noun, plural]]) => (count > 0 ? counted(count, noun, plural) : []))
    .join(", ");
  const vips = [...balancers].flatMap((balancer) => [...balancer.vips.keys()].map((vip) => `VIP ${vip}`));
  const chassis = router?.options.get("chassis");
  return [...(chassis ? [`on ${chassis}`] : []), ...(rules ? [rules] : []), ...someOf(vips, "VIPs")];
}

function placeOf({ type, chassis, parent_port: parent, tag }: PortBinding): string {
  if (parent) return `in ${parent}, VLAN ${tag ?? "unset"}`;
  if (type === "localport") return "on every chassis";
  return [type, chassis ? `on ${chassis.name}` : type ? "" : "not bound"].filter(Boolean).join(", ");
}

function addGuests(
  diagram: Diagram,
  owner: DiagramNode,
  guests: readonly PortBinding[],
  { ports, route }: LogicalOptions,
): void {
  const isOnPath = ({ logical_port }: PortBinding): boolean => route?.ports.has(logical_port) ?? false;
  const shown = new Set(guests.length > ports + 1 ? guests.filter(isOnPath) : guests);
  for (const port of guests) if (shown.size < ports) shown.add(port);
  for (const port of shown) {
    const details = [...someOf(addressesOf(port), "addresses"), placeOf(port)];
    const node = diagram.node(port, {
      kind: "guest",
      title: port.logical_port,
      details,
      emphasis: onPath(isOnPath(port)),
    });
    diagram.join(owner, node, [], isOnPath(port));
  }
  const title = counted(guests.length - shown.size, shown.size > 0 ? "more port" : "port");
  if (shown.size < guests.length) diagram.join(owner, diagram.node(guests, { kind: "more", title, details: [] }));
}

/** A provider network or VTEP gateway, with the machines behind it. */
function addUplink(
  diagram: Diagram,
  { scenario }: Lab,
  owner: DiagramNode,
  port: PortBinding,
  route: Route | undefined,
): void {
  const { type, options, tag, chassis } = port;
  if (type !== "localnet" && type !== "l2gateway" && type !== "vtep") return;
  const name = options.get(type === "vtep" ? "vtep-physical-switch" : "network_name") ?? "unnamed";
  const hosts = scenario.hosts.filter((host) => (type === "vtep" ? host.vtep?.gateway : host.network) === name);
  const isUsed = route?.ports.has(port.logical_port);
  const details = [type === "vtep" ? "VTEP gateway" : "provider network"];
  const key = `${details[0]} ${name}`;
  const isNew = !diagram.has(key);
  const network = diagram.node(key, { kind: "network", title: name, details, emphasis: onPath(isUsed) });
  diagram.join(
    network,
    owner,
    [...(tag ? [`VLAN ${tag}`] : []), ...(type === "l2gateway" && chassis ? [`via ${chassis.name}`] : [])],
    isUsed,
  );
  for (const host of isNew ? hosts : []) {
    const isOnPath = route?.ports.has(host.name);
    const node = diagram.node(host, {
      kind: "guest",
      title: host.name,
      details: someOf(host.addresses.map(formatIp), "addresses"),
      emphasis: onPath(isOnPath),
    });
    diagram.join(node, network, host.vlan ? [`VLAN ${host.vlan}`] : [], isOnPath);
  }
}

/** A datapath, and those that a link joins to it. */
export function neighborhood({ sb }: Network, center: DatapathBinding): Set<DatapathBinding> {
  const beside = (datapath: DatapathBinding): DatapathBinding[] =>
    sb
      .referrers(datapath, "Port_Binding", "datapath")
      .flatMap(({ options }) => sb.find("Port_Binding", "logical_port", options.get("peer") ?? "")?.datapath ?? []);
  return new Set([center, ...beside(center)]);
}
