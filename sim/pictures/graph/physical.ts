/** Chassis with their bridges, and the wires between them. */
import { formatIp } from "../../../datapath/packet/address.ts";
import type { Bridge, Interface } from "../../../topology/ovsdb/schemas/vswitch.ts";
import type { ChassisSpec } from "../../../topology/scenario/scenario.ts";
import type { Lab } from "../../lab/lab.ts";
import { counted } from "../../trace/terminal.ts";
import { Diagram, type DiagramNode, someOf } from "./diagram.ts";

const TUNNELS = new Set(["geneve", "stt", "vxlan", "gre", "lisp"]);

function underlay(diagram: Diagram): DiagramNode {
  return diagram.node("underlay", { kind: "network", title: "underlay", details: ["carries the tunnels"] });
}

function provider(diagram: Diagram, name: string): DiagramNode {
  return diagram.node(`provider ${name}`, { kind: "network", title: name, details: ["provider network"] });
}

/** `ports` is how many guests of one bridge get a box each. */
export function physicalDiagram(lab: Lab, ports: number): Diagram {
  const diagram = new Diagram();
  const { chassis, vteps, hosts, links } = lab.scenario;
  const hostNodes = new Map<string, DiagramNode>();
  for (const spec of chassis) addChassis(diagram, lab, spec, ports);
  const gateway = (name: string): DiagramNode =>
    diagram.node(`vtep ${name}`, { kind: "bridge", title: name, details: ["VTEP gateway"] });
  for (const { name, ip } of vteps) diagram.join(underlay(diagram), gateway(name), [`vxlan ${ip}`]);
  for (const host of hosts) {
    const node = diagram.node(host, {
      kind: "guest",
      title: host.name,
      details: someOf(host.addresses.map(formatIp), "addresses"),
    });
    const label = [...(host.vtep ? [host.vtep.port] : []), ...(host.vlan ? [`VLAN ${host.vlan}`] : [])];
    if (host.vtep) diagram.join(gateway(host.vtep.gateway), node, label);
    else if (host.network !== undefined) diagram.join(provider(diagram, host.network), node, label);
    hostNodes.set(host.name, node);
  }
  for (const { name, ends } of links) {
    const [a, b] = ends.map((end) => {
      if (end.kind === "port") return bridgeWith(diagram, lab, end.chassis, end.port);
      return end.kind === "host" ? hostNodes.get(end.label) : provider(diagram, end.label);
    });
    const isCut = lab.network.links.byName.get(name)?.state !== "whole";
    if (a && b) diagram.join(a, b, [isCut ? `${name} (cut)` : name]);
  }
  return diagram;
}

/** `addChassis` has drawn it already. */
function bridgeWith(diagram: Diagram, { network }: Lab, chassis: string, port: string): DiagramNode | undefined {
  const { db, switch: target } = network.chassisNamed(chassis);
  const bridge = db.find("Bridge", "name", target.portNamed(port)?.bridge.name ?? "");
  return bridge && diagram.node(bridge, { kind: "bridge", title: bridge.name, details: [] });
}

function addChassis(diagram: Diagram, { network, context }: Lab, spec: ChassisSpec, limit: number): void {
  const { db, controller, isConnected } = network.chassisNamed(spec.name);
  const group = `${spec.name}  ${spec.ip}${isConnected ? "" : "  (down)"}`;
  const interfacesOf = ({ ports }: Bridge): Interface[] => ports.flatMap(({ interfaces }) => interfaces);
  const tunnelsOf = (bridge: Bridge): string[] => {
    // A controller makes its tunnels only once a packet needs them.
    const types =
      bridge.name === controller?.integrationBridge ? spec.encaps : interfacesOf(bridge).map(({ type }) => type);
    return [...new Set(types)].filter((type) => TUNNELS.has(type));
  };
  const nodeOf = (bridge: Bridge): DiagramNode =>
    diagram.node(bridge, { kind: "bridge", title: bridge.name, details: tunnelsOf(bridge), group });
  const bridges = db.rows("Bridge");
  const homes = new Map(bridges.flatMap((bridge) => interfacesOf(bridge).map(({ name }) => [name, bridge])));
  for (const bridge of bridges) {
    const [node, interfaces] = [nodeOf(bridge), interfacesOf(bridge)];
    if (node.details.length > 0 && spec.tunnelPort === undefined) diagram.join(underlay(diagram), node);
    for (const [name, mapped] of spec.bridgeMappings)
      if (mapped === bridge.name && homes.has(`${spec.name}-${name}`)) diagram.join(node, provider(diagram, name));
    const patched = new Set(
      interfaces.flatMap(({ type, options }) => (type === "patch" && homes.get(options.get("peer") ?? "")) || []),
    );
    for (const other of patched) if (other._serial > bridge._serial) diagram.join(node, nodeOf(other));
    const unpatched =
      bridge.name === controller?.integrationBridge
        ? bridges.filter((other) => other !== bridge && !patched.has(other))
        : [];
    for (const other of unpatched) diagram.edges.push({ from: node, to: nodeOf(other), label: [], isHidden: true });
    const guests = interfaces.filter(({ name }) => network.endpoints.get(name)?.chassis === spec.name);
    const shown = guests.length > limit + 1 ? guests.slice(0, limit) : guests;
    for (const iface of shown) {
      const details = someOf(context.directory.guestConfig(iface.name)?.addresses.map(formatIp) ?? [], "addresses");
      diagram.join(node, diagram.node(iface, { kind: "guest", title: iface.name, details, group }));
    }
    const title = counted(guests.length - shown.length, shown.length > 0 ? "more port" : "port");
    if (shown.length < guests.length)
      diagram.join(node, diagram.node(guests, { kind: "more", title, details: [], group }));
  }
}
