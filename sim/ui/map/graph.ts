/** The network as things and links between them, logical or physical, and where on it a packet is. */
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import { formatIp } from "../../../datapath/packet/address.ts";
import type { Network } from "../../network/network.ts";
import { PROVIDER_SWITCH } from "../../network/provider.ts";
import { datapathKind, datapathName } from "../../trace/names.ts";
import type { Moment } from "../model/journey.ts";

export const MAP_KINDS = ["logical", "physical"] as const;
export type MapKind = (typeof MAP_KINDS)[number];

export type NodeKind = "endpoint" | "switch" | "router" | "chassis" | "vtep" | "network" | "underlay";

export interface MapNode {
  readonly kind: NodeKind;
  readonly name: string;
  /** An address, and for a logical port, where it is. */
  notes: readonly string[];
  readonly links: Set<MapNode>;
}

export class Graph {
  private readonly byId = new Map<string, MapNode>();

  get nodes(): MapNode[] {
    return [...this.byId.values()];
  }

  find(kind: NodeKind, name: string): MapNode | undefined {
    return this.byId.get(`${kind} ${name}`);
  }

  add(kind: NodeKind, name: string, ...notes: string[]): MapNode {
    const node = this.find(kind, name) ?? { kind, name, notes, links: new Set() };
    this.byId.set(`${kind} ${name}`, node);
    if (notes.length > 0) node.notes = notes;
    return node;
  }

  link(a: MapNode, b: MapNode): void {
    a.links.add(b);
    b.links.add(a);
  }
}

export function graphOf(kind: MapKind, network: Network, scenario: Scenario): Graph {
  const graph = new Graph();
  if (kind === "logical") addDatapaths(graph, network);
  else addMachines(graph, network, scenario);
  for (const { name, network: provider, vtep, addresses } of scenario.hosts) {
    const host = graph.add("endpoint", name, addresses.slice(0, 1).map(formatIp).join());
    if (vtep) graph.link(host, graph.add("vtep", vtep.gateway));
    else if (provider !== undefined) graph.link(host, graph.add("network", provider));
  }
  for (const { ends } of kind === "physical" ? scenario.links : []) {
    const [a, b] = ends.map((end) =>
      end.kind === "port"
        ? graph.add("chassis", end.chassis)
        : graph.add(end.kind === "host" ? "endpoint" : "network", end.label),
    );
    if (a !== b) graph.link(a, b);
  }
  return graph;
}

function addDatapaths(graph: Graph, { sb }: Network): void {
  const datapaths = new Map(
    sb.rows("Datapath_Binding").map((row) => [row, graph.add(datapathKind(row), datapathName(row))]),
  );
  for (const { logical_port, type, datapath, options, mac, chassis } of sb.rows("Port_Binding")) {
    const node = datapaths.get(datapath);
    if (!node) continue;
    const peer = sb.find("Port_Binding", "logical_port", options.get("peer") ?? "");
    const [provider, vtep] = [options.get("network_name"), options.get("vtep-physical-switch")];
    const other = peer && datapaths.get(peer.datapath);
    if (other) graph.link(node, other);
    else if (provider !== undefined) graph.link(node, graph.add("network", provider));
    else if (vtep !== undefined) graph.link(node, graph.add("vtep", vtep));
    else if (["", "localport", "virtual", "external"].includes(type)) {
      const address = mac.at(0)?.split(/\s+/).at(1);
      const place = chassis ? `on ${chassis.name}` : type === "" ? "unplugged" : type;
      graph.link(node, graph.add("endpoint", logical_port, address ?? "", place));
    }
  }
}

function addMachines(graph: Graph, network: Network, scenario: Scenario): void {
  const machines = [
    ...scenario.chassis.map(({ name, ip }) =>
      graph.add("chassis", name, network.chassis.get(name)?.isConnected ? ip : "down"),
    ),
    ...scenario.vteps.map(({ name, ip }) =>
      graph.add("vtep", name, network.vteps.get(name)?.isConnected ? ip : "down"),
    ),
  ];
  if (machines.length > 1) for (const machine of machines) graph.link(machine, graph.add("underlay", "underlay"));
  for (const { name, bridgeMappings } of scenario.chassis) {
    for (const provider of bridgeMappings.keys())
      graph.link(graph.add("chassis", name), graph.add("network", provider));
  }
  for (const { name, chassis } of network.endpoints.values()) {
    const address = network.sb.find("Port_Binding", "logical_port", name)?.mac.at(0)?.split(/\s+/).at(1);
    if (chassis !== undefined) graph.link(graph.add("chassis", chassis), graph.add("endpoint", name, address ?? ""));
  }
}

function nodeAt({ what, leg }: Moment, graph: Graph): MapNode | undefined {
  if (what.kind === "sent") return graph.find("endpoint", what.packet.from);
  if (what.kind === "tunnel") return graph.find("underlay", "underlay");
  if (what.kind === "end") {
    return what.disposition.kind === "delivered" ? graph.find("endpoint", what.disposition.to) : undefined;
  }
  if (!leg) return undefined;
  const { hop, datapath } = leg;
  return (
    graph.find("vtep", hop.chassis) ??
    (datapath && graph.find(datapath.kind, datapath.name)) ??
    graph.find("chassis", hop.chassis) ??
    (hop.chassis === PROVIDER_SWITCH ? graph.find("network", hop.bridge) : undefined)
  );
}

/** The node for each moment. One that the map has no place for stays where the last one was. */
export function routeOf(moments: readonly Moment[], graph: Graph): (MapNode | undefined)[] {
  let node: MapNode | undefined;
  return moments.map((moment) => (node = nodeAt(moment, graph) ?? node));
}
