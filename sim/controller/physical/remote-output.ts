/** The first table after the ingress pipeline: unicast to other chassis. */
import type { Action } from "../../../datapath/openflow/action.ts";
import { reg } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import type { Chassis, DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Flag, Register } from "../../lflow/layout.ts";
import { type ChassisView, ofportOf } from "../chassis-view.ts";
import { byPreference } from "../high-availability.ts";
import { isVtep } from "../tunnel-ports.ts";
import { routeTo } from "./route.ts";
import { encodeKey } from "./tunnel-key.ts";
import { type FlowWriter, forgetInPort, hasFlag, output, resubmit } from "./writer.ts";

export interface Tunnel {
  readonly remote: Chassis;
  readonly type: string;
  readonly ofport: number;
}

/** The tunnels that reach these chassis, leaving out any that none does. */
export function tunnelsTo(view: ChassisView, chassis: Iterable<Chassis | undefined>): Tunnel[] {
  return [...chassis].flatMap((remote) => {
    const iface = remote && view.tunnels.get(remote);
    const ofport = ofportOf(iface);
    return remote && iface && ofport !== undefined ? [{ remote, type: iface.type, ofport }] : [];
  });
}

/** Sends a copy through each tunnel, setting the key only where the last one will not do. */
export function sendThrough(tunnels: readonly Tunnel[], datapath: DatapathBinding, outport: number): Action[] {
  let keyed = "";
  return tunnels.flatMap(({ remote, type, ofport }) => {
    const format = isVtep(remote) ? "vtep" : type;
    const key = format === keyed ? [] : encodeKey(type, datapath.tunnel_key, outport, format === "vtep");
    keyed = format;
    return [...key, output(ofport)];
  });
}

export function isBridged({ type, options }: PortBinding): boolean {
  return type === "chassisredirect" && options.get("redirect-type")?.toLowerCase() === "bridged";
}

export function remoteOutputDefaults(flows: FlowWriter): void {
  const local = [resubmit(flows.layout.localOutput)];
  const fromVtep = hasFlag(Flag.receivedFromVtep, true, hasFlag(Flag.allowLoopback, false));
  flows.add(150, fromVtep, local, "a VTEP has sent its own copies to other chassis");
  flows.add(150, hasFlag(Flag.localOnly), local, "the packet is for this chassis only");
  flows.add(0, Match.all, local, "not for another chassis");
}

export function keepLocalportLocal(flows: FlowWriter, binding: PortBinding): void {
  if (binding.type !== "localport") return;
  flows.add(150, Match.all, [resubmit(flows.layout.localOutput)], "a localport's packets stay here", binding);
}

/** The first live tunnel of a failover group takes the packet. BFD says which are live. */
function toActiveGateway(flows: FlowWriter, datapath: DatapathBinding, binding: PortBinding, group: Chassis[]): void {
  const tunnels = tunnelsTo(flows.view, group);
  if (tunnels.length === 0) return;
  const members = tunnels.map(({ ofport }) => ofport);
  const actions: Action[] = [
    ...encodeKey(tunnels[0].type, datapath.tunnel_key, binding.tunnel_key, false),
    { type: "bundle", fields: "eth_src", basis: 0, algorithm: "active_backup", members },
  ];
  const names = tunnels.map(({ remote }) => remote.name).join(", ");
  flows.add(100, Match.all, actions, `to the first of ${names} that is alive`, binding);
}

/** A physical switch would see one MAC on two chassis, so a port that is being migrated sends by tunnel. */
function fromMigratingPorts(flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding): void {
  const tunnels = tunnelsTo(flows.view, [binding.chassis]);
  if (tunnels.length === 0) return;
  for (const sender of flows.view.bindings.claimed) {
    if (sender.datapath !== datapath || sender.additional_chassis.length === 0) continue;
    const match = Match.all.with(reg(Register.inport), sender.tunnel_key);
    const purpose = `to ${tunnels[0].remote.name} by ${tunnels[0].type}, since ${sender.logical_port} is on several chassis`;
    flows.add(110, match, sendThrough(tunnels, datapath, binding.tunnel_key), purpose, binding);
  }
}

export function toRemotePort(flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding): void {
  const { view, layout } = flows;
  const { via } = routeTo(view, datapath, binding);
  if (via === "localnet") return fromMigratingPorts(flows, binding, datapath);
  if ((via !== "tunnel" && via !== "interface") || isBridged(binding)) return;
  const group = byPreference(binding.ha_chassis_group);
  if (via === "tunnel" && group.length > 1) return toActiveGateway(flows, datapath, binding, group);
  const tunnels = tunnelsTo(view, [binding.chassis, ...binding.additional_chassis]);
  if (tunnels.length === 0) return;
  const actions = sendThrough(tunnels, datapath, binding.tunnel_key);
  // An answer to a VTEP goes back through the tunnel that the question came by.
  if (binding.type === "vtep") actions.unshift(forgetInPort());
  if (via === "interface") actions.push(resubmit(layout.localOutput));
  const purpose = `to ${tunnels.map(({ remote, type }) => `${remote.name} by ${type}`).join(" and ")}`;
  flows.add(100, Match.all, actions, purpose, binding);
}
