/** What a compiled flow can ask of the chassis's controller. sim/controller/pinctrl answers. */
import type { Action, ControllerAction } from "../../datapath/openflow/action.ts";
import type { Subfield } from "../../datapath/openflow/field.ts";
import type { DhcpOptionValue } from "../../datapath/packet/dhcp.ts";
import type { RouterAdvertisement } from "../../datapath/packet/router-advertisement.ts";
import type { Pipeline } from "./logical-flow.ts";

/** Builds a new packet from the one in hand, and runs `actions` on it. */
export interface ComposeRequest {
  readonly kind:
    | "arp"
    | "nd_ns"
    | "nd_na"
    | "nd_na_router"
    | "icmp"
    | "icmp4_error"
    | "icmp6_error"
    | "tcp_reset"
    | "tcp_reset_in_place"
    | "sctp_abort"
    | "reject";
  readonly actions: readonly Action[];
  /** For a packet that is held: what to do with it once its next hop has answered. By default it is output. */
  readonly resume?: readonly Action[];
}

export interface DhcpRequest {
  readonly kind: "put_dhcp_opts";
  readonly result: Subfield;
  readonly offer: bigint;
  readonly options: readonly DhcpOptionValue[];
}

export interface Dhcpv6Request {
  readonly kind: "put_dhcpv6_opts";
  readonly result: Subfield;
  readonly options: readonly DhcpOptionValue[];
}

interface AdvertisementRequest {
  readonly kind: "put_nd_ra_opts";
  readonly result: Subfield;
  readonly advertisement: RouterAdvertisement;
}

export interface LogRequest {
  readonly kind: "log";
  readonly name: string | undefined;
  readonly verdict: string;
  readonly severity: string;
  readonly pipeline: Pipeline;
}

export interface EventRequest {
  readonly kind: "trigger_event";
  readonly event: "empty_lb_backends";
  readonly details: ReadonlyMap<string, string>;
}

export type PinctrlRequest =
  | ComposeRequest
  | DhcpRequest
  | Dhcpv6Request
  | AdvertisementRequest
  | LogRequest
  | EventRequest
  | { readonly kind: "dns_lookup"; readonly result: Subfield }
  | { readonly kind: "icmp4.frag_mtu" | "icmp6.frag_mtu"; readonly mtu: number }
  | { readonly kind: "bind_vport"; readonly portKey: number }
  /** These find their arguments in the packet and its registers. */
  | { readonly kind: "put_arp" | "put_nd" | "put_fdb" | "igmp" | "handle_svc_check" }
  | { readonly kind: "handle_bfd_msg" | "handle_dhcpv6_reply" };

/** OVN's numbers for the requests. They lead the userdata, so that a flow dump shows which request it is. */
const OPCODES: Readonly<Record<PinctrlRequest["kind"], number>> = {
  arp: 0,
  put_arp: 1,
  put_dhcp_opts: 2,
  nd_na: 3,
  put_nd: 4,
  put_dhcpv6_opts: 5,
  dns_lookup: 6,
  log: 7,
  put_nd_ra_opts: 8,
  nd_ns: 9,
  icmp: 10,
  tcp_reset: 11,
  tcp_reset_in_place: 11,
  nd_na_router: 12,
  "icmp4.frag_mtu": 13,
  icmp4_error: 14,
  trigger_event: 15,
  igmp: 16,
  bind_vport: 17,
  handle_svc_check: 18,
  handle_dhcpv6_reply: 19,
  icmp6_error: 20,
  "icmp6.frag_mtu": 21,
  reject: 22,
  handle_bfd_msg: 23,
  sctp_abort: 24,
  put_fdb: 25,
};

export function controllerAction(request: PinctrlRequest, pause: boolean, meter?: number): ControllerAction {
  const userdata = Uint8Array.of(0, 0, 0, OPCODES[request.kind], 0, 0, 0, 0);
  return { type: "controller", userdata, request, pause, meter };
}

/** The request, if a compiled logical flow made it. */
export function requestOf({ request }: ControllerAction): PinctrlRequest | undefined {
  return request && Object.hasOwn(OPCODES, request.kind) ? (request as PinctrlRequest) : undefined;
}
