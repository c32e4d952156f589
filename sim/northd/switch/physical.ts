/** Ports that stand for machines outside OVN. */
import type { LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { addressesOf, linksOf } from "../model/links.ts";
import { hostsOf, isEnabled, type Switch, uplinksOf } from "../model/switch.ts";
import { actions, match, next, resident } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { asksFor } from "../pipeline/neighbor-replies.ts";
import { switchReg } from "../pipeline/registers.ts";
import { jumpTo, switchIn } from "../pipeline/stages.ts";

/** Below the DHCP and DNS responses that share the table, since those are sent first. */
const EXTERNAL_PRIORITY = 90;

/** Every chassis hears an external port's frames. Only the one that serves the port may pass them to a router. */
export function externalPort(context: Context, flows: Flows, { row }: Switch, port: LogicalSwitchPort): void {
  const { localnetPorts, routerPorts } = uplinksOf(context, row);
  const routers = routerPorts.flatMap((routerPort) => addressesOf(context, routerPort));
  const forRouters = routers.flatMap(({ mac, ips }) => [match`eth.dst == ${mac}`, ...ips.map(asksFor)]);
  const refusal = { code: "wrong-chassis", text: `this chassis does not serve external port ${port.name}` } as const;
  for (const localnet of localnetPorts) {
    for (const { mac } of hostsOf(port)) {
      const elsewhere = match`inport == ${localnet} && eth.src == ${mac} && !${resident(port)}`;
      for (const frames of forRouters) {
        flows.drop(switchIn.external_port, EXTERNAL_PRIORITY, match`${elsewhere} && ${frames}`, refusal);
      }
    }
  }
}

/** Frames from a VTEP gateway skip ACLs, and skip the responders too except on a router's gateway chassis. */
export function vtepPort(context: Context, flows: Flows, { row }: Switch, port: LogicalSwitchPort): void {
  const { fromVtep } = switchReg;
  if (isEnabled(port)) {
    const skip = actions`${fromVtep} = 1; ${jumpTo(switchIn.hairpin)}`;
    flows.add(switchIn.check_port_sec, 70, match`inport == ${port}`, skip);
  }
  flows.add(switchIn.hairpin, 1000, match`${fromVtep} == 1`, jumpTo(switchIn.l2_lkup));
  for (const { routerPort } of linksOf(context, row)) {
    const { redirect } = routerPort;
    if (redirect) flows.add(switchIn.hairpin, 2000, match`${fromVtep} == 1 && ${resident(redirect)}`, next);
  }
}
