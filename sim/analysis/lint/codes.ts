/** Every kind of finding, and why it matters. */
export const REASONS = {
  "match-unparsable": "OVN stores the rule and then skips it, so its packets meet the rules below it instead.",
  "match-unknown-port":
    "A port that is not on the rule's own switch or router matches no packet, and OVN says nothing.",
  "match-impossible": "The rule is installed as no flow at all, so it decides nothing.",
  "match-ignored-field": "The term is left out of the flow, so the rule takes packets with any value of the field.",
  "rule-shadowed": "Only the matching rule of the highest priority counts, so this one never decides a packet.",
  "rule-overlap": "OVN does not define which of two rules of equal priority wins; it can differ between chassis.",
  "rules-too-complex": "These rules were not checked for shadows and overlaps.",
  "acl-beyond-group": "A port group's ACL applies to every port of each switch that the group has a port on.",
  "acl-drops-arp": "Without ARP a guest finds no MAC, so the IPv4 traffic that is allowed never starts.",
  "acl-unknown-meter": "The ACL's log is not rate-limited, so a flood of packets can overload the controller.",
  "address-set-member": "OVN leaves the member out of every match that uses the set.",
  "nat-without-gateway": "NAT needs one chassis that sees both directions, so OVN ignores the rule.",
  "nat-ignored": "OVN keeps the rule but does not translate by it.",
  "balancer-without-gateway":
    "Requests are translated but replies are not, so clients hear the backend's address and reset.",
  "balancer-ignored": "OVN keeps the setting but does not balance by it.",
  "vip-in-subnet":
    "Clients ask ARP or neighbor discovery for an on-link address, and a switch never answers for a VIP.",
  "vip-conflict": "Both make the same flow with different backends, and OVN does not define which one is used.",
  "health-check-ignored": "The backend is never probed, so its failure goes unnoticed.",
  "policy-without-route": "Policies come after routing, which has already dropped a packet that has no route.",
  "next-hop-unreachable": "Packets cannot be handed to that next hop, so the route or policy carries nothing.",
  "route-ignored": "OVN keeps the route but routes nothing by it.",
  "dhcp-without-server": "OVN answers no request, and floods it to the other ports as an ordinary broadcast.",
  "dhcp-ignored": "OVN does not answer the port's DHCP requests.",
  "dns-ignored": "OVN does not answer queries with this record.",
  "duplicate-ip": "ARP and routers pick one of the owners, so the other loses its traffic.",
  "duplicate-mac": "The switch sends all frames for the MAC to one of the ports.",
  "stale-mac-binding": "The router keeps sending to the old MAC until the new owner announces itself.",
  "address-invalid": "OVN skips what it cannot read, so no traffic is delivered for it.",
  "port-security-mismatch": "The switch drops what the port sends from that address, and what is sent to it.",
  "port-incomplete": "The port exists but carries none of the traffic that it is meant for.",
  "dangling-peer": "A link needs both of its ends, so packets that take this one are dropped.",
  "missing-bridge-mapping": "A chassis reaches a provider network only through a bridge that is mapped to it.",
  "unknown-chassis": "Nothing binds the port there, so traffic that needs it is dropped or has no standby.",
  "binding-refused": "The controller does not claim the interface, so it neither sends nor receives.",
  "option-misspelled": "OVN takes any key in an options column, and ignores those that it does not know.",
  "flood-too-large": "Open vSwitch gives up on a frame after 4,096 table lookups, and then delivers no copy at all.",
} as const;

export type Code = keyof typeof REASONS;
