/** What the pipelines keep in registers. All are cleared between ingress and egress, and between datapaths. */
import type { IpVersion } from "../../../datapath/packet/address.ts";
import { type Code, verbatim } from "./code.ts";

function named<Name extends string>(slices: Record<Name, string>): Readonly<Record<Name, Code>> {
  return slices as Record<Name, Code>;
}

export const switchReg = named({
  trackForAcls: "reg0[0]",
  commit: "reg0[1]",
  trackForLoadBalancers: "reg0[2]",
  dhcpAnswered: "reg0[3]",
  dnsAnswered: "reg0[4]",
  hairpin: "reg0[6]",
  mayAllowNew: "reg0[7]",
  mayAllow: "reg0[8]",
  mayDrop: "reg0[9]",
  mayBlock: "reg0[10]",
  sourceKnown: "reg0[11]",
  hairpinReply: "reg0[12]",
  hasLabel: "reg0[13]",
  fromVtep: "reg0[14]",
  portSecurityFailed: "reg0[15]",
  stateless: "reg0[16]",
  replyAllowed: "reg0[17]",
  vipPort: "reg2[0..15]",
  label: "reg3",
});

export const routerReg = named({
  /** Until routing, which puts the next hop over it. */
  inportMac: "xreg0[0..47]",
  solicitationAnswered: "reg0[5]",
  routeTable: "reg7",
  ecmpGroup: "reg8[0..15]",
  ecmpMember: "reg8[16..31]",
  loopedBack: "reg9[0]",
  tooLarge: "reg9[1]",
  neighborKnown: "reg9[2]",
  mayLearnNeighbor: "reg9[3]",
  natIsLocal: "reg9[4]",
  replyPathKnown: "reg9[5]",
  vipPort: "reg9[16..31]",
});

/** Where `chk_lb_aff` leaves its answer, in both kinds of datapath. */
export const affinityReg = named({ found: "reg9[6]", backendPort: "reg8[0..15]" });

/** The fields and registers that differ between IPv4 and IPv6. In a template it stands for `ip4` or `ip6`. */
export interface Family {
  readonly version: IpVersion;
  readonly text: Code;
  readonly icmp: Code;
  /** In a router, the next hop. Before routing it holds the VIP. */
  readonly nextHop: Code;
  /** In a router, its own address toward the next hop. */
  readonly ownAddress: Code;
  /** In a switch, the destination before load balancing. */
  readonly vip: Code;
}

export const ipv4: Family = {
  version: 4,
  ...named({ text: "ip4", icmp: "icmp4", nextHop: "reg0", ownAddress: "reg1", vip: "reg1" }),
};
export const ipv6: Family = {
  version: 6,
  ...named({ text: "ip6", icmp: "icmp6", nextHop: "xxreg0", ownAddress: "xxreg1", vip: "xxreg1" }),
};
export const families = [ipv4, ipv6];

/** The address set that holds the MAC from which health checks are sent. */
export const MONITOR_MAC_SET = "svc_monitor_mac";
export const monitorMacSet = verbatim(`$${MONITOR_MAC_SET}`);
