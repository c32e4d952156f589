/** Words for what the logical pipelines' own descriptions leave out: the physical tables, conntrack and tunnels. */
import { affinityReg, routerReg, switchReg } from "../../northd/pipeline/registers.ts";
import { describeStage } from "../../northd/pipeline/stages.ts";

const PHYSICAL_TABLES = new Map(
  Object.entries({
    physical_to_logical:
      "Works out which logical datapath and port a frame belongs to, from the interface or the tunnel key that it came by. A frame from a tunnel has had its ingress pipeline, and skips to output.",
    remote_output:
      "Sends the packet into a tunnel if its output port is on another chassis. Anything else goes on to local output.",
    local_output:
      "Takes packets whose output port is on this chassis, and loads that port's conntrack zone. A multicast group becomes one copy for each local member.",
    check_loopback:
      "Drops a packet that would leave by the port that it came in by, unless flags.loopback allows it. Otherwise it clears the registers for the egress pipeline.",
    save_in_port:
      "OpenFlow never sends a frame back out of its own input port. For a reply that OVN made, this table hides that port for a moment.",
    logical_to_physical:
      "Turns the logical output port into a real interface. If it leads to a router or a switch, the packet starts that datapath's ingress pipeline instead.",
    mac_binding:
      "Holds the neighbours that routers have learnt by ARP or neighbour discovery. It sets the destination MAC, or leaves it zero for an unknown next hop.",
    mac_lookup: "Tells whether a router already knows this neighbour. If it does not, a later stage learns it.",
    check_hairpin: "Tells whether a load balancer picked the client itself as the backend. The answer is one flag.",
    check_hairpin_reply:
      "Tells whether the packet answers a connection that was balanced to its own client. The answer is one flag.",
    snat_hairpin: "Gives hairpin traffic the VIP as its source. The client then answers through the switch.",
    get_fdb: "Holds the MACs that the switch has learnt. It sets the output port for a destination that it knows.",
    lookup_fdb: "Tells whether the source MAC is already known on this port. If not, the next stage learns it.",
    check_in_port_security:
      "Compares a frame's source MAC and IP address with those that its port may use. It only sets a flag, which the next stage acts on.",
    check_in_port_security_nd:
      "Checks the addresses inside ARP and neighbour discovery packets. That keeps a guest from claiming another's address.",
    check_out_port_security:
      "Compares a frame's destination with the addresses of its output port. It only sets a flag, which the next stage acts on.",
    ecmp_next_hop_mac: "Tells whether this next hop's MAC is on record for symmetric replies. The answer is one flag.",
    ecmp_next_hop: "Tells whether this connection's next hop is on record. The answer is one flag.",
    check_affinity: "Holds the backend that each recent client was given. Its flows are learnt, and expire.",
  }),
);

export function purposeOf(stage: string): string | undefined {
  return describeStage(stage) ?? PHYSICAL_TABLES.get(stage);
}

export const PLAIN_TABLE =
  "An OpenFlow table. Of the flows that match the packet, the one with the highest priority runs its actions.";

export const VTEP_TABLE =
  "A hardware switch, which runs no logical flows. It maps VLANs and VNIs to logical switches, and forwards by the MACs that it has learnt or been told.";

export const CONNTRACK = {
  lookup:
    "The connection tracker looks the packet up, and tells later flows whether its connection is new or known. Each port and router has a zone of its own.",
  commit:
    "The connection tracker records the connection in this zone, with any address translation. Its later packets and its replies are then recognised.",
} as const;

export const CONNECTION_STATES: ReadonlyMap<string, string> = new Map([
  ["new", "the start of a connection"],
  ["est", "part of a known connection"],
  ["rel", "related to a known connection"],
  ["rpl", "going in the reply direction"],
  ["inv", "invalid"],
  ["snat", "its source was translated"],
  ["dnat", "its destination was translated"],
]);

export const TUNNEL =
  "The frame crosses the underlay inside another packet. The header carries what the sender has worked out, so that the receiver need not do it again.";

export const LEGS = {
  switch:
    "A logical switch. Its ingress pipeline checks the frame and picks an output port, and its egress pipeline runs on that port's chassis.",
  router: "A logical router. It picks a route, lowers the TTL, and gives the packet the MAC of its next hop.",
  bridge: "An OpenFlow bridge outside OVN's logical network.",
} as const;

/** What northd keeps in each slice of a register, such as `reg0[1]`: `commit`. */
export function registerSlices(kind: "switch" | "router"): [slice: string, meaning: string][] {
  const slices = Object.entries<string>({
    affinityFound: affinityReg.found,
    ...(kind === "switch" ? switchReg : routerReg),
  });
  const spelled = (name: string): string => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return slices.map(([name, slice]) => [
    slice,
    spelled(name).replace(/\b(?:acl|dhcp|dns|vtep|vip|mac|ecmp|nat)/g, upper),
  ]);
}

function upper(word: string): string {
  return word.toUpperCase();
}

/** The slices that a logical flow mentions. */
export function slicesIn(text: string, kind: "switch" | "router"): [slice: string, meaning: string][] {
  const mentioned = new Set(text.match(/\bx*reg\d+(?:\[[\d.]+\])?/g));
  return registerSlices(kind).filter(([slice]) => mentioned.has(slice));
}
