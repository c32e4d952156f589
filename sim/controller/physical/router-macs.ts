import { parseMac } from "../../../datapath/packet/address.ts";
import type { PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { ChassisView } from "../chassis-view.ts";

/** The MAC that starts one of a binding's address strings. */
export function leadingMac(addresses: string | undefined): bigint | undefined {
  return parseMac(addresses?.trim().split(/\s/, 1)[0] ?? "");
}

/** The router ports that are attached to a port's switch, but for those of gateway routers that live elsewhere. */
export function routerPortsOn(
  { index, bindings }: ChassisView,
  port: PortBinding,
): { binding: PortBinding; mac: bigint }[] {
  const links = port.datapath ? index.portsOf(port.datapath).links : [];
  return links.flatMap((link) => {
    const binding = link.type === "patch" || bindings.claimed.has(link) ? index.peerOf(link) : undefined;
    const mac = leadingMac(binding?.mac[0]);
    return binding && mac !== undefined ? [{ binding, mac }] : [];
  });
}
