import type { LogicalRouter, Nat as NatRow } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type Context, derived } from "../engine/context.ts";
import type { Code } from "../pipeline/code.ts";
import { type Address, isHost, readAddress, readMac, readNetwork } from "./addresses.ts";
import { isOn } from "./options.ts";
import { addressToward, type GatewayPort, hasGateway, type Router, routerOf } from "./router.ts";

export interface Nat {
  readonly row: NatRow;
  readonly external: Address;
  /** An address, or for SNAT a network. */
  readonly logical: Address;
  readonly stateless: boolean;
  /** The distributed gateway port that the rule applies at. */
  readonly gateway: GatewayPort | undefined;
  /** Set for a rule that names a logical port and a MAC. At a gateway port it then runs on that port's chassis. */
  readonly floating: { readonly name: string; readonly mac: Code } | undefined;
  /** The address set of outside hosts to which the rule is limited, or that it exempts. */
  readonly filter: { readonly set: string; readonly exempts: boolean } | undefined;
  /** Why the rule translates nothing, if so. The router still answers ARP for its address. */
  readonly fault: string | undefined;
}

function gatewayFor({ gatewayPorts }: Router, row: NatRow, external: Address): GatewayPort | undefined {
  if (row.gateway_port) return gatewayPorts.find((port) => port.row === row.gateway_port);
  return gatewayPorts.length === 1 ? gatewayPorts[0] : gatewayPorts.find((port) => addressToward(port, external));
}

function faultOf(router: Router, { row, external, logical, gateway }: Omit<Nat, "fault">): string | undefined {
  if (!hasGateway(router)) return `router ${router.name} has neither options:chassis nor a gateway port`;
  if (router.chassis === undefined && !gateway) return "it is not clear which gateway port it belongs to";
  if (external.family !== logical.family) return "its addresses are of different families";
  if (row.type !== "snat" && !isHost(logical)) return "only SNAT takes a network as its logical_ip";
  if (row.allowed_ext_ips && row.exempted_ext_ips) return "it has both allowed_ext_ips and exempted_ext_ips";
  return undefined;
}

function readNat({ nb }: Context, router: Router, row: NatRow): Nat | undefined {
  const external = readAddress(row.external_ip);
  const logical = readNetwork(row.logical_ip);
  if (!external || !logical) return undefined;
  const isOneToOne = row.type === "dnat_and_snat";
  const mac = isOneToOne ? readMac(row.external_mac) : undefined;
  const set = row.allowed_ext_ips ?? row.exempted_ext_ips;
  const nat = {
    row,
    external,
    logical,
    stateless: isOneToOne && isOn(row.options, "stateless"),
    gateway: gatewayFor(router, row, external),
    floating: mac && row.logical_port !== undefined ? { name: row.logical_port, mac } : undefined,
    filter: set && { set: nb.get(set, "name"), exempts: !row.allowed_ext_ips },
  };
  return { ...nat, fault: faultOf(router, nat) };
}

/** The router's NAT rules whose addresses can be read. */
export const natsOf = derived((context, row: LogicalRouter): readonly Nat[] => {
  const router = routerOf(context, row);
  return context.nb.get(row, "nat").flatMap((nat) => readNat(context, router, context.nb.watch(nat)) ?? []);
});
