/** Static routes, policies and the options of routers. */
import type { IpVersion } from "../../../../datapath/packet/address.ts";
import { type Cloud, type RouterPort, subnetOf } from "./cloud.ts";
import { ipMatch, MARKS } from "./matches.ts";

function anyPort(cloud: Cloud): RouterPort | undefined {
  return cloud.dice.pickAny(cloud.routers.flatMap(({ ports }) => ports));
}

function neighbors(cloud: Cloud, port: RouterPort, version: IpVersion): string[] {
  const others = [...cloud.stations, ...port.segment.routerPorts].filter((other) => other !== port);
  return [...new Set(others.filter(({ segment }) => segment === port.segment).map(({ ips }) => ips[version]))];
}

export function staticRoute(cloud: Cloud): void {
  const { dice } = cloud;
  const port = anyPort(cloud);
  if (!port) return;
  const version = cloud.version();
  const isBySource = dice.chance(0.2);
  const station = dice.pick(cloud.stations);
  const far =
    version === 4 ? ["20.0.0.0/8", "20.1.0.0/16", "20.1.1.0/24"] : ["fd20::/16", "fd20:1::/32", "fd20:1:1::/64"];
  const prefix = dice.pick([...(isBySource ? [] : far), station.ips[version], subnetOf(station.segment, version)]);
  const table = dice.chance(0.1) ? "blue" : undefined;
  if (table) cloud.set("Logical_Router_Port", dice.pick(port.router.ports).name, "options", "route_table", table);
  const options = `${isBySource ? "--policy=src-ip " : ""}${table ? `--route-table=${table} ` : ""}`;
  const route = `${port.router.name} ${prefix}`;
  const hops = dice.some(neighbors(cloud, port, version), dice.chance(0.15) ? 2 : 1);
  // The flow that tracks a symmetric route by source would tie with those of the router's load balancers.
  const mayTie = isBySource && cloud.services.has("conntrack");
  const equal = dice.pick(["--ecmp ", mayTie ? "--ecmp " : "--ecmp-symmetric-reply "]);
  for (const hop of hops) {
    const way = hops.length > 1 ? hop : dice.pick([hop, hop, hop, hop, `${hop} ${port.name}`, port.name, "discard"]);
    cloud.nbctl(
      `${options}${hops.length > 1 ? equal : ""}lr-route-add ${route} ${way}`,
      `${options}lr-route-del ${route}`,
    );
  }
  cloud.targets.push({
    ip: dice.pick(version === 4 ? ["20.1.1.1", "20.1.2.1", "20.2.0.1"] : ["fd20:1:1::1", "fd20:2::1"]),
  });
}

export function policy(cloud: Cloud): void {
  const { dice } = cloud;
  const port = anyPort(cloud);
  if (!port) return;
  const version = cloud.version();
  const action = dice.pick(["drop", "allow", `reroute ${dice.pick(neighbors(cloud, port, version))}`]);
  const from = dice.maybe(0.4, `inport == "${dice.pick(port.router.ports).name}" && `);
  const rule = `${port.router.name} ${cloud.priority()} '${from}ip${version} && ${ipMatch(cloud)}'`;
  const mark = action === "drop" ? "" : dice.maybe(0.3, ` pkt_mark=${dice.pick(MARKS)}`);
  cloud.nbctl(`lr-policy-add ${rule} ${action}${mark}`, `lr-policy-del ${rule}`);
  if (mark) cloud.services.add("marks");
}

export function gatewayMtu(cloud: Cloud): void {
  const port = cloud.dice.pickAny(cloud.routers.flatMap(({ edges }) => edges)) ?? anyPort(cloud);
  if (!port) return;
  cloud.services.add("mtu");
  cloud.set("Logical_Router_Port", port.name, "options", "gateway_mtu", 1300);
  if (cloud.dice.chance(0.15)) cloud.set("Logical_Router_Port", port.name, "options", "gateway_mtu_bypass", "tcp");
}

export function routerOption(cloud: Cloud): void {
  const { dice } = cloud;
  const port = anyPort(cloud);
  if (!port) return;
  const { router, segment } = port;
  const station = dice.pickAny(cloud.stations.filter((each) => each.segment === segment));
  const binding = `${port.name} ${station?.ips[cloud.version()]}`;
  const proxied = cloud.addresses(segment)[4];
  dice.pick([
    () => cloud.set("Logical_Router", router.name, "options", "always_learn_from_arp_request", false),
    () => cloud.set("Logical_Router", router.name, "options", "dynamic_neigh_routers", true),
    () => cloud.nbctl(`static-mac-binding-add ${binding} ${station?.mac}`, `static-mac-binding-del ${binding}`),
    () => cloud.set("Logical_Router_Port", (router.edges.at(0) ?? port).name, "options", "redirect-type", "bridged"),
    () => {
      cloud.set("Logical_Switch_Port", `${segment.name}-${router.name}`, "options", "arp_proxy", proxied);
      cloud.targets.push({ ip: proxied });
    },
  ])();
}

/** Moves a gateway to another chassis. */
export function moveGateway(cloud: Cloud): void {
  const edge = cloud.dice.pickAny(cloud.routers.flatMap(({ edges }) => edges));
  if (!edge) return;
  const chassis = cloud.anyChassis();
  if (edge.router.isCentral) cloud.nbctl(`set Logical_Router ${edge.router.name} options:chassis=${chassis}`);
  else cloud.nbctl(`lrp-set-gateway-chassis ${edge.name} ${chassis} ${cloud.priority(2000, 3000)}`);
}
