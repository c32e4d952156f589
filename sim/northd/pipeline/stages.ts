/** The four pipelines, each stage declared once and in order. The names are those of OVN 23.03. */
import type { Pipeline } from "../../lflow/logical-flow.ts";
import { type Code, verbatim } from "./code.ts";

export interface Stage {
  readonly name: string;
  readonly pipeline: Pipeline;
  readonly table: number;
  readonly purpose: string;
  /** Whether a packet that matches nothing simply moves on. Otherwise a feature supplies the last flow. */
  readonly passes: boolean;
}

interface Declaration {
  readonly purpose: string;
  readonly passes: boolean;
  /** An earlier stage whose table this one shares, so that the pipeline fits in 24 tables. */
  readonly beside?: string;
}

const passing = (purpose: string): Declaration => ({ purpose, passes: true });
const deciding = (purpose: string): Declaration => ({ purpose, passes: false });
const beside = (stage: string, purpose: string): Declaration => ({ purpose, passes: false, beside: stage });

function declare<Key extends string>(
  prefix: string,
  pipeline: Pipeline,
  declarations: Record<Key, Declaration>,
): Readonly<Record<Key, Stage>> {
  const stages: Record<string, Stage> = {};
  let tables = 0;
  for (const [key, { purpose, passes, beside: host }] of Object.entries<Declaration>(declarations)) {
    stages[key] = { name: `${prefix}_${key}`, pipeline, table: host ? stages[host].table : tables++, purpose, passes };
  }
  return stages as Record<Key, Stage>;
}

const preAcl = passing(
  "Decides whether ACLs need the packet's connection state. They do on a switch with an allow-related ACL, except for router and localnet ports, multicast and allow-stateless traffic.",
);
const preLb = passing(
  "Decides whether load balancers need the packet's connection state. On a switch with any VIP, nearly all IP traffic is tracked.",
);
const preStateful = passing(
  "Sends the packet through the connection tracker if an earlier stage asked for it. Packets of a balanced connection are translated here.",
);
const aclHint = passing(
  "Sums up the connection's state in a few bits. Each ACL then tests one bit to learn whether it must commit or block the connection.",
);
const qosMark = passing("Applies the QoS rules that mark. The rule with the highest priority sets the DSCP.");
const qosMeter = passing("Applies the QoS rules that limit bandwidth. Packets over the rate are dropped.");
const stateful = passing(
  "Commits an allowed connection to the connection tracker. From then on its replies are recognised.",
);
const affinityCheck = passing(
  "Looks up whether this client recently used the VIP. If so, it gets the same backend again.",
);
const affinityLearn = passing(
  "Remembers which backend a client was given, for load balancers with an affinity timeout. The packet that is learnt from goes no further.",
);

export const switchIn = declare("ls_in", "ingress", {
  check_port_sec: deciding(
    "Admits a frame to the switch. It drops VLAN tags and multicast sources, and compares the source addresses with the port's port security.",
  ),
  apply_port_sec: passing("Acts on the verdict of the port security check. A frame that failed it is dropped."),
  lookup_fdb: passing(
    "Checks whether the source MAC has been learnt on this port. Only ports with unknown addresses and no port security learn.",
  ),
  put_fdb: passing("Learns a new source MAC. Later frames for it go to this port alone."),
  pre_acl: preAcl,
  pre_lb: preLb,
  pre_stateful: preStateful,
  acl_hint: aclHint,
  acl: passing(
    "Applies from-lport ACLs, highest priority first. Replies to allowed connections and IPv6 neighbour discovery always pass.",
  ),
  qos_mark: qosMark,
  qos_meter: qosMeter,
  lb_aff_check: affinityCheck,
  lb: passing("Picks a backend for a new connection to a VIP. The destination is rewritten to that backend."),
  lb_aff_learn: affinityLearn,
  pre_hairpin: passing(
    "Detects a client that was balanced to itself. Such traffic, and its replies, must be turned around.",
  ),
  nat_hairpin: passing(
    "Rewrites the source of hairpin traffic to the VIP. Otherwise the client would see a packet from its own address.",
  ),
  hairpin: passing(
    "Sends hairpin traffic back out of the port that it came from. Traffic from a VTEP gateway rejoins the pipeline here.",
  ),
  acl_after_lb: passing(
    "Applies from-lport ACLs that have apply-after-lb. They see the backend's address, not the VIP.",
  ),
  stateful,
  arp_rsp: passing(
    "Answers ARP requests and neighbour solicitations for known addresses. That spares flooding them to every chassis.",
  ),
  dhcp_options: passing(
    "Hands a DHCP request to the controller. It comes back rewritten as the reply, with the port's address and options.",
  ),
  dhcp_response: passing("Addresses a DHCP reply from the server to the client. It leaves by the port that asked."),
  dns_lookup: beside(
    "dhcp_options",
    "Hands a DNS query to the controller. If the switch has a record for the name, it comes back as the answer.",
  ),
  dns_response: beside("dhcp_response", "Addresses a DNS answer to the client. It leaves by the port that asked."),
  external_port: beside(
    "dhcp_response",
    "Keeps an external port's traffic from the router, except on the chassis that serves the port. Only one chassis then answers.",
  ),
  l2_lkup: deciding(
    "Chooses the output port from the destination MAC. Broadcast and multicast go to a group of ports.",
  ),
  l2_unknown: deciding(
    "Handles a destination that no port declares. It goes to the port that it was learnt on, else to the ports that accept unknown addresses, else nowhere.",
  ),
});

export const switchOut = declare("ls_out", "egress", {
  pre_acl: preAcl,
  pre_lb: preLb,
  pre_stateful: preStateful,
  acl_hint: aclHint,
  acl: passing(
    "Applies to-lport ACLs, highest priority first. It runs on the destination's chassis, once for each output port.",
  ),
  qos_mark: qosMark,
  qos_meter: qosMeter,
  stateful,
  check_port_sec: deciding(
    "Compares the destination addresses with the output port's port security. Multicast is exempt.",
  ),
  apply_port_sec: deciding("Drops a frame that failed the port security check. Any other is delivered."),
});

export const routerIn = declare("lr_in", "ingress", {
  admission: deciding(
    "Admits frames that are multicast or addressed to the router port's MAC. A gateway port takes unicast only on its active chassis.",
  ),
  lookup_neighbor: deciding(
    "Checks whether an ARP or neighbour discovery packet tells the router something new. Other packets pass.",
  ),
  learn_neighbor: deciding("Records a new neighbour in the MAC_Binding table. Every chassis can then use it."),
  ip_input: passing(
    "Plays the part of an IP host: answers ping, ARP and neighbour solicitations. It also stops what must not be forwarded, such as impossible addresses and an expired TTL.",
  ),
  unsnat: passing("Undoes SNAT for replies. Their destination becomes the inside address again."),
  defrag: passing(
    "Sends traffic for VIPs and symmetric ECMP routes through the connection tracker. Fragments are reassembled there.",
  ),
  lb_aff_check: affinityCheck,
  dnat: passing(
    "Rewrites the destination for DNAT rules and load balancers. Routing then works on the inside address.",
  ),
  lb_aff_learn: affinityLearn,
  ecmp_stateful: passing(
    "Remembers which next hop a connection came from, for routes with symmetric reply. Its replies go back the same way.",
  ),
  nd_ra_options: passing("Hands a router solicitation to the controller. It comes back as a router advertisement."),
  nd_ra_response: passing("Addresses a router advertisement to the host that asked. It leaves by the same port."),
  ip_routing_pre: deciding("Chooses the route table from the input port. Most ports use the main table."),
  ip_routing: deciding(
    "Finds the route with the longest prefix, which gives the output port and the next hop. It decrements the TTL, and drops a packet that has no route.",
  ),
  ip_routing_ecmp: deciding(
    "Fills in the next hop that was picked among equal routes. Packets with a single route pass.",
  ),
  policy: deciding(
    "Applies routing policies, which may allow, drop or reroute. They see only packets that already have a route.",
  ),
  policy_ecmp: deciding("Fills in the next hop that was picked among a policy's several. Other packets pass."),
  arp_resolve: deciding(
    "Finds the next hop's MAC. Logical ports' addresses are known in advance, and others come from the MAC_Binding table.",
  ),
  chk_pkt_len: passing(
    "Measures a packet that leaves by a port with a gateway_mtu. The next stage acts on the result.",
  ),
  larger_pkts: passing(
    "Drops a packet that exceeds the gateway_mtu. Its sender gets an ICMP error that names the MTU.",
  ),
  gw_redirect: passing(
    "Steers traffic for a distributed gateway port to its active chassis. A floating IP with its own MAC leaves locally instead.",
  ),
  arp_request: deciding(
    "Outputs the packet if the next hop's MAC is known. Otherwise the controller holds it and asks by ARP or neighbour solicitation.",
  ),
});

export const routerOut = declare("lr_out", "egress", {
  chk_dnat_local: deciding(
    "Notes whether the packet also meets DNAT on this chassis. SNAT must then use a connection tracking zone of its own.",
  ),
  undnat: passing("Undoes DNAT and load balancing for replies. Their source becomes the outside address again."),
  post_undnat: passing(
    "Commits new connections on a gateway router. Their replies are then not mistaken for new connections.",
  ),
  snat: passing("Rewrites the source for SNAT rules. The rule with the longest inside prefix wins."),
  egr_loop: passing(
    "Turns around a packet that is addressed to one of the router's own NAT addresses. It enters again as if from outside.",
  ),
  delivery: deciding("Sends the packet out of an enabled port. It goes on to the attached switch or peer router."),
});

/** What the stage of that name is for, in two sentences. */
export function describeStage(name: string): string | undefined {
  const stages = [switchIn, switchOut, routerIn, routerOut].flatMap((pipeline) => Object.values(pipeline));
  return stages.find((stage) => stage.name === name)?.purpose;
}

export function jumpTo({ pipeline, table }: Stage): Code {
  return verbatim(`next(pipeline=${pipeline}, table=${table});`);
}
