/** Table 0: from an OpenFlow port to a logical datapath and port. */
import type { Action } from "../../../datapath/openflow/action.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import type { Chassis, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Interface } from "../../../topology/ovsdb/schemas/vswitch.ts";
import { Flag } from "../../lflow/layout.ts";
import { requestedRank } from "../bindings.ts";
import { type ChassisView, ofportOf } from "../chassis-view.ts";
import { chassisMac } from "../settings.ts";
import { isVtep } from "../tunnel-ports.ts";
import { routerPortsOn } from "./router-macs.ts";
import { decodeKey } from "./tunnel-key.ts";
import { enterBy, type FlowWriter, hasNoVlan, hasVlan, resubmit, set, setFlag } from "./writer.ts";

const POP_VLAN: Action = { type: "pop_vlan" };

function enterPipeline({ view, layout }: FlowWriter, binding: PortBinding, ...first: Action[]): Action[] {
  return [...enterBy(view, binding), ...first, resubmit(layout.ingress)];
}

function refuseContainer(flows: FlowWriter, binding: PortBinding, parent: string): void {
  const { view } = flows;
  const text = whyUnclaimed(view, requestedRank(binding, view.self) < 0 ? binding.logical_port : parent);
  if (binding.tag) flows.drop(2, hasVlan(binding.tag), { code: "port-not-claimed", text }, binding);
}

function fromVif(flows: FlowWriter, binding: PortBinding): void {
  const purpose = `from ${binding.logical_port}`;
  if (binding.datapath && !flows.view.datapaths.has(binding.datapath)) {
    if (binding.parent_port) return refuseContainer(flows, binding, binding.parent_port);
    const text = `localport ${binding.logical_port} works only where other ports bring its switch, and ${flows.view.self.name} has none`;
    flows.drop(1, Match.all, { code: "port-not-claimed", text }, binding);
  } else if (!binding.parent_port) {
    const marks = binding.type === "localport" ? [setFlag(Flag.localport)] : [];
    flows.add(100, Match.all, enterPipeline(flows, binding, ...marks), purpose, binding);
  } else if (binding.tag) {
    const actions = [setFlag(Flag.nestedContainer), POP_VLAN, ...enterPipeline(flows, binding)];
    flows.add(150, hasVlan(binding.tag), actions, `${purpose}, in ${binding.parent_port}`, binding);
  }
}

/** Routed frames cross a physical network under their chassis's MAC. This gives them the router's again. */
function restoreRouterMac(flows: FlowWriter, localnet: PortBinding): void {
  const { view } = flows;
  const router = routerPortsOn(view, localnet)[0];
  if (!router) return;
  for (const chassis of view.index.sb.rows("Chassis")) {
    const mac = chassisMac(chassis.other_config, localnet.options.get("network_name") ?? "");
    if (chassis === view.self || mac === undefined) continue;
    const match = (localnet.tag ? hasVlan(localnet.tag) : hasNoVlan()).with(fields.eth_src, mac);
    const actions = enterPipeline(flows, localnet, set(fields.eth_src, router.mac));
    flows.add(180, match, localnet.tag ? [POP_VLAN, ...actions] : actions, `routed on ${chassis.name}`, localnet);
  }
}

function fromPhysicalNetwork(flows: FlowWriter, binding: PortBinding): void {
  const { tag, logical_port } = binding;
  const purpose = `from ${logical_port}`;
  const enter = enterPipeline(flows, binding);
  if (binding.type === "localnet") restoreRouterMac(flows, binding);
  if (!tag && binding.options.get("vlan-passthru") === "true") {
    flows.add(100, Match.all, enter, purpose, binding);
    return;
  }
  flows.add(tag ? 150 : 100, hasVlan(tag ?? 0), [POP_VLAN, ...enter], purpose, binding);
  if (!tag) flows.add(100, hasNoVlan(), enter, purpose, binding);
  const text = `${logical_port} takes only ${tag ? `frames tagged with VLAN ${tag}` : "untagged frames"}`;
  flows.drop(1, Match.all, { code: "vlan-mismatch", text }, binding);
}

/** A VTEP sends only the datapath's key, so its packets go through the ingress pipeline here. */
function fromVtep(flows: FlowWriter, vtep: Chassis): void {
  for (const binding of flows.view.index.sb.referrers(vtep, "Port_Binding", "chassis")) {
    if (binding.type !== "vtep" || !binding.datapath) continue;
    const match = Match.all.with(fields.tun_id, binding.datapath.tunnel_key);
    const actions = enterPipeline(flows, binding, setFlag(Flag.receivedFromVtep));
    flows.add(110, match, actions, `from ${binding.logical_port}, on ${vtep.name}`, binding);
  }
}

function fromTunnel(flows: FlowWriter, remote: Chassis, { type }: Interface): void {
  if (isVtep(remote)) return fromVtep(flows, remote);
  for (const { priority, match, actions } of decodeKey(type)) {
    flows.add(priority, match, [...actions, resubmit(flows.layout.localOutput)], `from ${remote.name} by ${type}`);
  }
}

function whyUnclaimed({ index, self }: ChassisView, id: string): string {
  const binding = index.port(id);
  if (!binding) return `no logical port is named ${id}`;
  if (binding.type !== "" && binding.type !== "localport") {
    return `${id} is a port of type ${binding.type}, which no interface can claim`;
  }
  if (requestedRank(binding, self) < 0) {
    return `${id} has requested-chassis=${binding.options.get("requested-chassis")}, so ${self.name} may not claim it`;
  }
  if (binding.parent_port) return `${id} is a container, whose frames must come tagged from ${binding.parent_port}`;
  return `the interface's iface-id-ver is not the one that ${id} asks for`;
}

type InputPage = (flows: FlowWriter) => void;

/** What writes the flows of each OpenFlow port. */
export function inputPages(view: ChassisView): Map<number, InputPage[]> {
  const pages = new Map<number, InputPage[]>();
  const add = (iface: Interface, page: InputPage): void => {
    const ofport = ofportOf(iface);
    if (ofport !== undefined && !pages.get(ofport)?.push(page)) pages.set(ofport, [page]);
  };
  for (const [binding, iface] of view.bindings.attached) add(iface, (flows) => fromVif(flows, binding));
  for (const [id, iface] of view.interfaces) {
    const binding = view.index.port(id);
    if (binding && view.bindings.attached.get(binding) === iface) continue;
    const text = whyUnclaimed(view, id);
    add(iface, (flows) => flows.drop(1, Match.all, { code: "port-not-claimed", text }, binding));
  }
  for (const [binding, iface] of view.patches) add(iface, (flows) => fromPhysicalNetwork(flows, binding));
  for (const [remote, iface] of view.tunnels) add(iface, (flows) => fromTunnel(flows, remote, iface));
  return pages;
}
