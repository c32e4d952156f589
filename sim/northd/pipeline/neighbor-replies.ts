/** The ARP and neighbour discovery phrases that switches and routers share. */
import { solicitedNode } from "../../../datapath/packet/address.ts";
import { type Address, toAddress } from "../model/addresses.ts";
import { actions, type Code, match, sendBack } from "./code.ts";

/** An ARP request or neighbour solicitation for `ip`. */
export function asksFor(ip: Address): Code {
  if (ip.version === 4) return match`arp.op == 1 && arp.tpa == ${ip}`;
  return match`nd_ns && ip6.dst == ${[ip, toAddress(solicitedNode(ip))]} && nd.target == ${ip}`;
}

export function arpReply(mac: Code): Code {
  const ethernet = actions`eth.dst = eth.src; eth.src = ${mac};`;
  return actions`${ethernet} arp.op = 2; arp.tha = arp.sha; arp.sha = ${mac}; arp.tpa <-> arp.spa; ${sendBack}`;
}

/** Answers the question that `asksFor` matches. A router's advertisement says that it is one. */
export function neighborReply({ version }: { readonly version: number }, mac: Code, isRouter: boolean = false): Code {
  if (version === 4) return arpReply(mac);
  const advertise = isRouter ? actions`nd_na_router` : actions`nd_na`;
  return actions`${advertise} { eth.src = ${mac}; ip6.src = nd.target; nd.tll = ${mac}; ${sendBack} };`;
}
