/**
 * NAT on a distributed router. It applies only at a gateway port, on that port's active chassis, or for a floating IP
 * with a MAC of its own on the chassis of its logical port. SNAT and DNAT share one conntrack zone, except for a packet
 * that meets both on the same chassis, whose SNAT moves to a second zone.
 */
import { LOGICAL_REGISTERS } from "../../lflow/layout.ts";
import type { Context } from "../engine/context.ts";
import type { Nat } from "../model/nat.ts";
import type { GatewayPort } from "../model/router.ts";
import { switchPortNamed } from "../model/switch.ts";
import { actions, all, type Code, match, next, resident, sequence } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { routerReg } from "../pipeline/registers.ts";
import { jumpTo, routerIn, routerOut } from "../pipeline/stages.ts";
import { admit } from "./admission.ts";
import { isBridged } from "./gateway-port.ts";
import { floatingIpMtu } from "./mtu.ts";
import { filtered, fromLogical, toExternal, translateDestination, translateSource } from "./nat-phrases.ts";
import { lookUpNeighbor, neighbor } from "./next-hops.ts";

const { natIsLocal, loopedBack } = routerReg;
const SNAT_PRIORITY = 129;

interface Site {
  readonly gateway: GatewayPort;
  /** True on the chassis that does the translation. */
  readonly home: Code;
  /** The same for a central rule. A floating IP's traffic is only ever on its own chassis. */
  readonly central: Code | undefined;
  readonly useOwnMac: Code | undefined;
}

export function distributedNat(context: Context, flows: Flows, nat: Nat, gateway: GatewayPort): void {
  const { floating } = nat;
  const home = resident(floating ?? gateway.redirect);
  const central = floating ? undefined : home;
  const site = { gateway, home, central, useOwnMac: floating && actions`eth.src = ${floating.mac};` };
  if (nat.row.type !== "snat") dnat(flows, nat, site);
  if (nat.row.type !== "dnat") snat(flows, nat, site);
  eastWest(flows, nat, site);
  floatingIp(context, flows, nat, site);
}

function dnat(flows: Flows, nat: Nat, { gateway, central, useOwnMac }: Site): void {
  const incoming = filtered(flows, routerIn.dnat, 100, nat, all(match`inport == ${gateway}`, toExternal(nat), central));
  flows.add(routerIn.dnat, 100, incoming, translateDestination(nat, actions`ct_dnat_in_czone`));
  const replies = all(match`outport == ${gateway}`, fromLogical(nat), central);
  flows.add(routerOut.undnat, 100, replies, sequence(useOwnMac, nat.stateless ? next : actions`ct_dnat_in_czone;`));
}

function snat(flows: Flows, nat: Nat, { gateway, home, central, useOwnMac }: Site): void {
  const priority = SNAT_PRIORITY + nat.logical.length;
  const outgoing = filtered(
    flows,
    routerOut.snat,
    priority,
    nat,
    all(match`outport == ${gateway}`, fromLogical(nat), home),
  );
  const replies = all(match`inport == ${gateway}`, toExternal(nat), central);
  flows.add(routerOut.snat, priority, outgoing, sequence(useOwnMac, translateSource(nat, actions`ct_snat_in_czone`)));
  flows.add(
    routerIn.unsnat,
    100,
    match`${replies} && flags.loopback == 0`,
    nat.stateless ? next : actions`ct_snat_in_czone;`,
  );
  if (nat.stateless) return;
  const inSecondZone = sequence(useOwnMac, actions`${natIsLocal} = 0;`, translateSource(nat, actions`ct_snat`));
  flows.add(routerOut.snat, priority + 1, match`${outgoing} && ${natIsLocal} == 1`, inSecondZone);
  flows.add(
    routerIn.unsnat,
    100,
    match`${replies} && flags.loopback == 1 && flags.use_snat_zone == 1`,
    actions`ct_snat;`,
  );
}

/** Traffic from inside for an external address leaves by the gateway port, turns around, and comes in by it. */
function eastWest(flows: Flows, nat: Nat, { gateway, home }: Site): void {
  const { external, floating } = nat;
  const forExternal = match`${external.family}.dst == ${external}`;
  neighbor(flows, gateway, external, floating?.mac ?? gateway.mac);
  flows.add(routerOut.chk_dnat_local, 50, all(toExternal(nat), home), actions`${natIsLocal} = 1; next;`);
  const turn = actions`ct_clear; inport = outport; outport = ""; eth.dst <-> eth.src;`;
  const flags = actions`flags = 0; flags.loopback = 1; flags.use_snat_zone = ${natIsLocal};`;
  const clear = sequence(...Array.from({ length: LOGICAL_REGISTERS }, (_, index) => actions`reg${index} = 0;`));
  const reenter = actions`clone { ${turn} ${flags} ${clear} ${loopedBack} = 1; ${jumpTo(routerIn.admission)} };`;
  flows.add(routerOut.egr_loop, 100, all(match`outport == ${gateway}`, forExternal, home), reenter);
  if (nat.row.type === "snat") {
    flows.add(routerIn.ip_input, 120, match`inport == ${gateway} && ${external.family}.src == ${external}`, next);
  }
  flows.drop(routerIn.arp_resolve, 150, match`inport == ${gateway} && outport == ${gateway} && ${forExternal}`, {
    code: "nat-untranslated",
    text: `${external.text} is a NAT address of router ${gateway.router.name}, but no connection or rule translates this packet`,
  });
}

function floatingIp(context: Context, flows: Flows, nat: Nat, { gateway, home, useOwnMac }: Site): void {
  const { floating, external, logical } = nat;
  if (!floating) return;
  const { family } = external;
  admit(context, flows, gateway, match`eth.dst == ${floating.mac} && ${home}`);
  floatingIpMtu(flows, nat);
  const outgoing = match`outport == ${gateway} && ${family}.src == ${logical}`;
  flows.add(
    routerIn.gw_redirect,
    100,
    all(outgoing, home),
    sequence(useOwnMac, actions`${family.ownAddress} = ${external}; next;`),
  );
  if (gateway.router.gatewayPorts.some(isBridged)) {
    flows.add(routerIn.arp_resolve, 90, all(outgoing, home), lookUpNeighbor(family));
  }
  if (switchPortNamed(context, floating.name)?.type !== "virtual") return;
  flows.drop(routerIn.gw_redirect, 80, outgoing, {
    code: "virtual-port-unbound",
    text: `floating IP ${external.text} belongs to virtual port ${floating.name}, which is not bound on this chassis`,
  });
}
