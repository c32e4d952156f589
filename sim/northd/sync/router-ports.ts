import { clamp } from "../../../datapath/base/numbers.ts";
import type { LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { inFamily, isLinkLocal, subnet } from "../model/addresses.ts";
import { attachmentOf } from "../model/links.ts";
import { natsOf } from "../model/nat.ts";
import { isOn, numberIn } from "../model/options.ts";
import { type GatewayPort, isGatewayPort, routerOf, type RouterPort, routerPortNamed } from "../model/router.ts";
import { ipv6 } from "../pipeline/registers.ts";
import { type WantedBinding, writeBindings } from "./bindings.ts";
import { putHaGroup } from "./ha-groups.ts";

type Pairs = [string, string | undefined][];

function present(pairs: Pairs): Map<string, string> {
  return new Map(pairs.filter((pair): pair is [string, string] => pair[1] !== undefined));
}

/** What a controller needs to send router advertisements unasked. The limits are those of RFC 4861. */
function periodicAdvertisements({ row, mac, networks, linkLocal }: RouterPort): Pairs {
  const config = row.ipv6_ra_configs;
  if (!isOn(config, "send_periodic") || !config.has("address_mode")) return [];
  const max = clamp(numberIn(config, "max_interval") ?? 600, 4, 1800);
  const usual = Math.floor(max >= 9 ? max / 3 : max * 0.75);
  const prefixes = inFamily(networks, ipv6).filter((network) => !isLinkLocal(network));
  const preference = config.get("router_preference");
  const settings: Pairs = [
    ["send_periodic", "true"],
    ["max_interval", `${max}`],
    ["min_interval", `${clamp(numberIn(config, "min_interval") ?? usual, 3, Math.floor(max * 0.75))}`],
    ["mtu", (numberIn(config, "mtu") ?? 0) >= 1280 ? config.get("mtu") : undefined],
    ["prefixes", prefixes.map(subnet).join(" ")],
    ["src_addr", linkLocal.text],
    ["src_eth", mac],
    ["prf", preference === "HIGH" || preference === "LOW" ? preference : "MEDIUM"],
    ...["address_mode", "rdnss", "dnssl", "route_info"].map((key): Pairs[number] => [key, config.get(key)]),
  ];
  return settings.map(([key, value]) => [`ipv6_ra_${key}`, value]);
}

function portBinding(context: Context, port: RouterPort): WantedBinding {
  const { row, name, router } = port;
  const options = present([
    ["peer", routerPortNamed(context, row.peer)?.name ?? attachmentOf(context, port)?.port.name],
    ["l3gateway-chassis", router.chassis],
    ["chassis-redirect-port", port.redirect?.name],
    ...periodicAdvertisements(port),
  ]);
  const type = router.chassis === undefined ? "patch" : "l3gateway";
  const values = { type, options, mac: [[row.mac, ...row.networks].join(" ")], external_ids: row.external_ids };
  return { row, name, requested: numberIn(row.options, "requested-tnl-key"), values };
}

function redirectBinding(context: Context, output: Output, port: GatewayPort, own: WantedBinding): WantedBinding {
  const { row, router } = port;
  const type = row.options.get("redirect-type");
  const isSpread =
    type?.toLowerCase() === "bridged" ||
    natsOf(context, router.row).some(({ floating }) => floating) ||
    attachmentOf(context, port)?.hasVtep;
  const options = present([
    ["distributed-port", port.name],
    ["redirect-type", type],
    ["always-redirect", isSpread ? undefined : "true"],
  ]);
  const { ha_chassis_group: shared } = row;
  const members = shared ? context.nb.get(shared, "ha_chassis") : row.gateway_chassis;
  const group = putHaGroup(context, output, shared ?? row, members);
  const values = { ...own.values, type: "chassisredirect", options, ha_chassis_group: group };
  return { row, name: port.redirect.name, requested: undefined, values };
}

export function syncRouterPorts(context: Context, row: LogicalRouter, output: Output): void {
  const wanted = [...routerOf(context, row).ports.values()].flatMap((port) => {
    const own = portBinding(context, port);
    return isGatewayPort(port) ? [own, redirectBinding(context, output, port, own)] : own;
  });
  writeBindings(context, output, row, wanted);
}
