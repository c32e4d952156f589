/** The tables after the egress pipeline: from a logical port to an OpenFlow port, or into the next datapath. */
import type { Action } from "../../../datapath/openflow/action.ts";
import { subfield } from "../../../datapath/openflow/field.ts";
import { fields } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag } from "../../lflow/layout.ts";
import { isResident } from "../chassis-view.ts";
import { chassisMac } from "../settings.ts";
import { clearLogicalRegisters } from "./local-output.ts";
import { routeTo } from "./route.ts";
import { routerPortsOn } from "./router-macs.ts";
import {
  enterBy,
  type FlowWriter,
  forgetInPort,
  hasFlag,
  output,
  resubmit,
  set,
  setRegister,
  tagged,
} from "./writer.ts";

/** OpenFlow refuses output to the input port. Logical loopback was judged already, so this hides the input port. */
export function allowLoopback(flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding): void {
  const { view, layout } = flows;
  const { via } = routeTo(view, datapath, binding);
  if (via !== "interface" && via !== "link") return;
  const inPort = subfield(fields.in_port);
  const actions: Action[] = [
    { type: "push", subfield: inPort },
    forgetInPort(),
    resubmit(layout.logicalToPhysical),
    { type: "pop", subfield: inPort },
  ];
  const purpose = "it may leave by the interface that it came in by";
  // Containers share their parent's interface.
  flows.add(100, binding.parent_port ? Match.all : hasFlag(Flag.allowLoopback), actions, purpose, binding);
  if (view.index.sb.find("Port_Binding", "parent_port", binding.logical_port)) {
    flows.add(100, hasFlag(Flag.nestedContainer), actions, purpose, binding);
  }
}

export function allowLoopbackDefault(flows: FlowWriter): void {
  flows.add(0, Match.all, [resubmit(flows.layout.logicalToPhysical)], "on to delivery");
}

function crossLink(flows: FlowWriter, binding: PortBinding, peer: PortBinding): void {
  const cleared = (["flags", "dnatZone", "snatZone", "portZone", "outport"] as const).map((name) =>
    setRegister(name, 0),
  );
  const actions: Action[] = [
    { type: "ct_clear" },
    ...clearLogicalRegisters(),
    ...cleared,
    ...enterBy(flows.view, peer),
    resubmit(flows.layout.ingress),
  ];
  flows.add(100, Match.all, [{ type: "clone", actions }], `across to ${peer.logical_port}`, binding);
}

/** A distributed router's MAC would seem to hop between chassis, so each sends under a MAC of its own. */
function hideRouterMacs(flows: FlowWriter, localnet: PortBinding, send: Action[]): void {
  const { view } = flows;
  const ownMac = chassisMac(view.settings.externalIds, localnet.options.get("network_name") ?? "");
  if (ownMac === undefined) return;
  for (const { binding, mac } of routerPortsOn(view, localnet)) {
    const isGateway = isResident(view.self, view.bindings, view.index.port(`cr-${binding.logical_port}`));
    if (isGateway) continue;
    const actions = [set(fields.eth_src, ownMac), ...send, set(fields.eth_src, mac)];
    const purpose = `out of ${localnet.logical_port}, under this chassis's MAC`;
    flows.add(150, Match.all.with(fields.eth_src, mac), actions, purpose, localnet);
  }
}

export function deliver(flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding): void {
  const route = routeTo(flows.view, datapath, binding);
  if (route.via === "link" && route.peer) crossLink(flows, binding, route.peer);
  if (route.via !== "interface") return;
  const isTagged = binding.parent_port || flows.view.patches.has(binding);
  const send = tagged(isTagged ? binding.tag : undefined, [output(route.ofport)]);
  flows.add(100, Match.all, send, `out of ${binding.logical_port}`, binding);
  if (binding.type === "localnet") hideRouterMacs(flows, binding, send);
}

export function deliverDefault(flows: FlowWriter): void {
  const text = `the output port is not plugged in on ${flows.view.self.name}`;
  flows.drop(0, Match.all, { code: "port-not-bound", text });
}
