/** `gateway_mtu`: packets that are too large for a port, in either direction, are answered with an ICMP error. */
import { HeaderSize } from "../../../datapath/packet/protocols.ts";
import type { Context } from "../engine/context.ts";
import type { Address } from "../model/addresses.ts";
import { attachmentOf } from "../model/links.ts";
import type { Nat } from "../model/nat.ts";
import type { RouterPort } from "../model/router.ts";
import { actions, type Code, match, next, verbatim } from "../pipeline/code.ts";
import type { Flows, Refusal } from "../pipeline/flows.ts";
import { families, routerReg } from "../pipeline/registers.ts";
import { jumpTo, routerIn, type Stage } from "../pipeline/stages.ts";

const { tooLarge, loopedBack } = routerReg;
const oversized = match`${tooLarge} && ${loopedBack} == 0`;

/** Toward a tagged localnet port OVN allows for a VLAN tag, though the frame has none while it is in the router. */
function headerSize(context: Context, port: RouterPort): number {
  const localnets = context.nb.watchAll(attachmentOf(context, port)?.localnetPorts ?? []);
  return HeaderSize.ethernet + (localnets.some(({ tag_request }) => tag_request !== undefined) ? HeaderSize.vlan : 0);
}

/** Runs `then` on the packets that match, first noting whether they exceed the port's MTU if it has one. */
export function measure(
  context: Context,
  flows: Flows,
  stage: Stage,
  port: RouterPort,
  packets: Code,
  then: Code,
): void {
  const { mtu, row } = port;
  if (mtu === undefined) return flows.add(stage, 50, packets, then);
  flows.add(stage, 50, packets, actions`${tooLarge} = check_pkt_larger(${mtu + headerSize(context, port)}); ${then}`);
  const bypass = row.options.get("gateway_mtu_bypass");
  if (bypass !== undefined) flows.add(stage, 55, match`${packets} && (${verbatim(bypass)})`, then);
}

function tooBig({ name, mtu = 0 }: RouterPort, source: Address, headers: Code, ttl: number, send: Code): Refusal {
  const { family: ip } = source;
  const kind = ip.version === 4 ? actions`icmp4.type = 3; icmp4.code = 4;` : actions`icmp6.type = 2; icmp6.code = 0;`;
  const addresses = actions`${headers} ${ip}.dst = ${ip}.src; ${ip}.src = ${source}; ip.ttl = ${ttl};`;
  const error = actions`${loopedBack} = 1; ${tooLarge} = 0; ${addresses} ${kind} ${ip.icmp}.frag_mtu = ${mtu};`;
  return {
    code: "too-large",
    text: `the packet exceeds the gateway_mtu of ${mtu} on router port ${name}`,
    actions: actions`${ip.icmp}_error { ${error} ${send} };`,
  };
}

/** The error enters the router again by the packet's own port, and is routed to the sender. */
function answerSender(flows: Flows, stage: Stage, limited: RouterPort, arrival: RouterPort, packets: Code): void {
  for (const family of families) {
    const source = arrival.networks.find((network) => network.family === family);
    if (!source) continue;
    const refusal = tooBig(limited, source, actions`eth.dst = ${arrival.mac};`, 255, jumpTo(routerIn.admission));
    flows.drop(stage, 150, match`${packets} && ${family} && ${oversized}`, refusal);
  }
}

export function gatewayMtu(context: Context, flows: Flows, port: RouterPort): void {
  if (port.mtu === undefined) return;
  answerSender(flows, routerIn.ip_input, port, port, match`inport == ${port}`);
  measure(context, flows, routerIn.chk_pkt_len, port, match`outport == ${port}`, next);
  for (const arrival of port.router.ports.values()) {
    if (arrival === port) continue;
    answerSender(flows, routerIn.larger_pkts, port, arrival, match`inport == ${arrival} && outport == ${port}`);
  }
}

/** A floating IP that runs on its port's chassis answers for itself. */
export function floatingIpMtu(flows: Flows, { external, gateway, floating }: Nat): void {
  if (gateway?.mtu === undefined || !floating) return;
  const { family } = external;
  const headers = actions`eth.dst = eth.src; eth.src = ${floating.mac};`;
  const refusal = tooBig(gateway, external, headers, 254, actions`outport = ${gateway}; flags.loopback = 1; output;`);
  const packets = match`inport == ${gateway} && ${oversized} && ${family} && ${family}.dst == ${external}`;
  flows.drop(routerIn.ip_input, 160, packets, refusal);
}
