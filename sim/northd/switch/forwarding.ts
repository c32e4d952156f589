import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type HostAddresses, readAddress, readMac } from "../model/addresses.ts";
import { group } from "../model/multicast.ts";
import { isOn } from "../model/options.ts";
import { acceptsUnknown, isEnabled, type Switch } from "../model/switch.ts";
import { actions, always, type Code, joined, match, quoted } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { arpReply, asksFor } from "../pipeline/neighbor-replies.ts";
import { switchReg } from "../pipeline/registers.ts";
import { switchIn } from "../pipeline/stages.ts";

export function outputTo(port: { readonly name: string }): Code {
  return actions`outport = ${port}; output;`;
}

/** Sends the frames that match to a port, unless it is disabled. */
export function deliver(flows: Flows, port: LogicalSwitchPort, frames: Code): void {
  if (isEnabled(port)) flows.add(switchIn.l2_lkup, 50, frames, outputTo(port));
  else flows.drop(switchIn.l2_lkup, 50, frames, { code: "port-disabled", text: `port ${port.name} is disabled` });
}

/** Delivers frames for the MACs that a port declares. An external port is reached through the localnet port. */
export function knownDestinations(flows: Flows, port: LogicalSwitchPort, hosts: readonly HostAddresses[]): void {
  if (port.type === "external") return;
  for (const { mac } of hosts) deliver(flows, port, match`eth.dst == ${mac}`);
}

/** Floods multicast, and sends other frames to where their MAC was learnt or to the ports that take any. */
export function otherDestinations(flows: Flows, { name, ports }: Switch): void {
  flows.add(switchIn.l2_lkup, 70, match`eth.mcast`, outputTo(group.flood));
  flows.add(switchIn.l2_lkup, 0, always, actions`outport = get_fdb(eth.dst); next;`);
  const notLearnt = match`outport == "none"`;
  if (ports.some(takesUnknown)) flows.add(switchIn.l2_unknown, 50, notLearnt, outputTo(group.unknown));
  else {
    flows.drop(switchIn.l2_unknown, 50, notLearnt, {
      code: "unknown-mac",
      text: `no port of switch ${name} has the destination MAC, and none accepts unknown addresses`,
    });
  }
  flows.add(switchIn.l2_unknown, 0, always, actions`output;`);
}

function takesUnknown(port: LogicalSwitchPort): boolean {
  return acceptsUnknown(port) && isEnabled(port) && port.type !== "external";
}

/** Learns the source MACs behind a port that may use any. */
export function macLearning(flows: Flows, port: LogicalSwitchPort): void {
  if (!acceptsUnknown(port) || port.port_security.length > 0) return;
  if (port.type !== "" && !(port.type === "localnet" && isOn(port.options, "localnet_learn_fdb"))) return;
  const { sourceKnown } = switchReg;
  const from = match`inport == ${port}`;
  flows.add(switchIn.lookup_fdb, 100, from, actions`${sourceKnown} = lookup_fdb(inport, eth.src); next;`);
  flows.add(switchIn.put_fdb, 100, match`${from} && ${sourceKnown} == 0`, actions`put_fdb(inport, eth.src); next;`);
}

/** Gives several ports one virtual address, and spreads its traffic among them. */
export function forwardingGroups({ nb }: Context, flows: Flows, { row }: Switch): void {
  for (const members of nb.watchAll(nb.get(row, "forwarding_groups"))) {
    const ip = readAddress(members.vip);
    const mac = readMac(members.vmac);
    if (ip?.version !== 4 || !mac) continue;
    const children = actions`childports=${joined(",", members.child_port.map(quoted))}`;
    const terms = joined(",", [members.liveness && actions`liveness=true`, children]);
    flows.for(members).add(switchIn.arp_rsp, 50, asksFor(ip), arpReply(mac));
    flows.for(members).add(switchIn.l2_lkup, 50, match`eth.dst == ${mac}`, actions`fwd_group(${terms});`);
  }
}
