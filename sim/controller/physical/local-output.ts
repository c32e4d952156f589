/** The tables before the egress pipeline: unicast to this chassis's ports, and the loopback check. */
import type { DropReason } from "../../../datapath/bridge/trace.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import { fields, reg } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag, LOGICAL_REGISTERS, Register } from "../../lflow/layout.ts";
import { type ChassisView, mappedLocalnet } from "../chassis-view.ts";
import { isBridged } from "./remote-output.ts";
import { routeTo } from "./route.ts";
import { leadingMac } from "./router-macs.ts";
import { type FlowWriter, hasFlag, loadZones, type PhysicalDropCode, resubmit, set, setRegister } from "./writer.ts";

function whyUnreachable(view: ChassisView, binding: PortBinding): DropReason<PhysicalDropCode> {
  const { logical_port: name, type, chassis, options } = binding;
  const here = view.self.name;
  const unbound = (text: string): DropReason<PhysicalDropCode> => ({ code: "port-not-bound", text });
  if (type === "localnet" || (type === "l2gateway" && chassis === view.self)) {
    const text = `${here} has no bridge mapping for ${options.get("network_name") ?? "a network"}, so it cannot use ${name}`;
    return { code: "no-bridge-mapping", text };
  }
  if (type === "localport") return unbound(`localport ${name} is not plugged in on ${here}`);
  if (!chassis) return unbound(type === "" ? `${name} is not plugged in on any chassis` : `no chassis hosts ${name}`);
  if (chassis === view.self) return unbound(`${name} has no interface on ${here}`);
  if (view.tunnels.has(chassis)) return unbound(`${name} is on ${chassis.name}, and this packet may not leave ${here}`);
  const text = `${name} is on ${chassis.name}, which has no encapsulation or transport zone in common with ${here}`;
  return { code: "no-tunnel", text };
}

/** With redirect-type=bridged, a packet reaches its gateway chassis over the physical network. */
function toBridgedGateway(flows: FlowWriter, binding: PortBinding, distributed: PortBinding | undefined): void {
  const { view, layout } = flows;
  const outside = distributed && view.index.peerOf(distributed)?.datapath;
  const localnet = outside && mappedLocalnet(view, outside);
  const mac = leadingMac(binding.mac[0]);
  if (!outside || !localnet || mac === undefined) {
    const text = `${view.self.name} has no bridge mapping by which to reach the gateway of ${binding.logical_port}`;
    return flows.drop(1, Match.all, { code: "no-bridge-mapping", text }, binding);
  }
  const actions = [
    set(fields.eth_src, mac),
    set(fields.metadata, outside.tunnel_key),
    setRegister("outport", localnet.tunnel_key),
    resubmit(layout.logicalToPhysical),
  ];
  flows.add(100, Match.all, actions, `to the gateway chassis by ${localnet.logical_port}`, binding);
}

export function toLocalPort(flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding): void {
  const { view, layout } = flows;
  const route = routeTo(view, datapath, binding);
  const distributed = view.index.port(binding.options.get("distributed-port"));
  const check = resubmit(layout.checkLoopback);
  if (route.via === "interface" || (route.via === "link" && route.peer)) {
    flows.add(
      100,
      Match.all,
      [...loadZones(view, binding, datapath), check],
      `${binding.logical_port} is here`,
      binding,
    );
  } else if (route.via === "link") {
    const text = view.index.peerOf(binding)
      ? `${binding.logical_port} is a direct peer link between a gateway router and a distributed one, which only a switch can join`
      : `${binding.logical_port} has no peer at its other end`;
    flows.drop(1, Match.all, { code: "port-not-bound", text }, binding);
  } else if (route.via === "redirect" && distributed?.datapath === datapath) {
    const actions = [setRegister("outport", distributed.tunnel_key), ...loadZones(view, distributed, datapath), check];
    flows.add(100, Match.all, actions, `this is the gateway chassis of ${distributed.logical_port}`, binding);
  } else if (route.via === "localnet") {
    const actions = [setRegister("outport", route.localnet.tunnel_key), resubmit(layout.localOutput)];
    flows.add(100, Match.all, actions, `to ${binding.logical_port} by ${route.localnet.logical_port}`, binding);
  } else if (isBridged(binding)) toBridgedGateway(flows, binding, distributed);
  else flows.drop(1, Match.all, whyUnreachable(view, binding), binding);
}

export function localOutputDefault(flows: FlowWriter): void {
  const text = `the output port is not set, or has no port on ${flows.view.self.name}`;
  flows.drop(0, Match.all, { code: "no-output-port", text });
}

function keepOffPhysicalNetwork(flows: FlowWriter, datapath: DatapathBinding, localnet: PortBinding): void {
  const text = `a packet that is for this chassis only does not leave by ${localnet.logical_port}`;
  for (const flag of [Flag.localport, Flag.localOnly]) {
    flows.drop(160, hasFlag(flag), { code: "local-only", text }, localnet);
  }
  for (const external of flows.view.index.portsOf(datapath).externals) {
    if (external.chassis !== flows.view.self) continue;
    for (const mac of external.mac.flatMap((addresses) => leadingMac(addresses) ?? [])) {
      const match = hasFlag(Flag.localport).with(fields.eth_dst, mac);
      flows.add(170, match, startEgress(flows), `a localport may answer ${external.logical_port}`, external);
    }
  }
}

export function checkLoopback(flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding): void {
  const { via } = routeTo(flows.view, datapath, binding);
  if (via !== "interface" && via !== "link") return;
  const match = hasFlag(Flag.allowLoopback, false).with(reg(Register.inport), binding.tunnel_key);
  const text = `the packet came in by ${binding.logical_port}, so it does not go out there`;
  flows.drop(100, match, { code: "loopback", text }, binding);
  if (binding.type === "localnet") keepOffPhysicalNetwork(flows, datapath, binding);
}

export function clearLogicalRegisters(): Action[] {
  return Array.from({ length: LOGICAL_REGISTERS }, (_, number) => set(reg(number), 0));
}

/** Registers do not cross tunnels, so they are cleared for local ports too. */
function startEgress({ layout }: FlowWriter): Action[] {
  return [...clearLogicalRegisters(), resubmit(layout.egress)];
}

export function checkLoopbackDefault(flows: FlowWriter): void {
  flows.add(0, Match.all, startEgress(flows), "on to the egress pipeline");
}
