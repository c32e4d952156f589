/** Chassis, switches, routers and the ways out. */
import { type Cloud, type Router, type RouterPort, type Segment, subnetOf } from "./cloud.ts";
import { addGuest, addHost } from "./ports.ts";

const NETWORK = "physnet";
const STEMS = { tenant: ["10.0", "fd00"], outside: ["172.16", "fd72"], link: ["100.64", "fd64"] } as const;
const EVERYWHERE = { 4: "0.0.0.0/0", 6: "::/0" } as const;

export function layOut(cloud: Cloud): void {
  const { dice } = cloud;
  const hasOutside = dice.chance(0.7);
  addChassis(cloud, hasOutside);
  const outside = hasOutside ? addOutside(cloud) : undefined;
  const routers = Array.from({ length: dice.pick([0, 1, 1, 1, 1, 2, 2, 2]) }, () => addTenantRouter(cloud));
  if (routers.length === 0 || dice.chance(0.1)) addTenant(cloud, hasOutside);
  if (routers.length === 2 && dice.chance(0.6)) {
    const [left, right] = link(cloud, routers[0], routers[1]);
    routeInside(cloud, left, right);
    routeInside(cloud, right, left);
  }
  if (!outside) return;
  for (const router of routers) addWayOut(cloud, router, dice.chance(0.2) ? addOutside(cloud) : outside);
  // With several routers on a switch, chance decides whose MAC real OVN puts back in place of a chassis's.
  const hasLoneRouters = cloud.segments.every(({ provider, routerPorts }) => !provider || routerPorts.length < 2);
  if (hasLoneRouters && dice.chance(0.15)) giveChassisMacs(cloud);
}

function giveChassisMacs(cloud: Cloud): void {
  for (const [name, chassis] of Object.entries(cloud.chassis)) {
    const vsctl = `set Open_vSwitch . external_ids:ovn-chassis-mac-mappings='"${NETWORK}:${cloud.mac()}"'`;
    cloud.chassis[name] = { ...chassis, vsctl };
  }
}

function addChassis(cloud: Cloud, hasOutside: boolean): void {
  const { dice } = cloud;
  const encap = dice.pick(["geneve", "geneve", "geneve", "stt", "vxlan", ["geneve", "vxlan"]]);
  for (let number = 1, count = dice.pick([1, 2, 2, 2, 3, 3]); number <= count; number++) {
    cloud.chassis[`hv${number}`] = {
      ip: `192.168.0.${number}`,
      encap,
      ...(hasOutside && dice.chance(0.96) && { "bridge-mappings": { [NETWORK]: `br-${NETWORK}` } }),
    };
  }
}

function addSegment(cloud: Cloud, kind: Segment["kind"], hasSwitch: boolean = true): Segment {
  const number = cloud.segments.length;
  const [ipv4, ipv6] = STEMS[kind];
  const stems = { 4: `${ipv4}.${number}.`, 6: `${ipv6}:${number + 1}::` };
  const segment: Segment = { name: `${kind}${number}`, kind, stems, routerPorts: [], addressesUsed: 0 };
  cloud.segments.push(segment);
  if (hasSwitch) cloud.nbctl(`ls-add ${segment.name}`);
  return segment;
}

function addTypedPort(
  cloud: Cloud,
  where: string,
  name: string,
  type: string,
  addresses: string,
  options: string,
): void {
  const settings = `lsp-set-type ${name} ${type} -- lsp-set-addresses ${name} ${addresses}`;
  cloud.nbctl(`lsp-add ${where} -- ${settings} -- lsp-set-options ${name} ${options}`);
}

/** Joins a switch to the physical network, each on a VLAN of its own. */
function bridge(cloud: Cloud, segment: Segment, type: "localnet" | "l2gateway"): void {
  const isFlatTaken = cloud.segments.some(({ provider }) => provider && provider.vlan === undefined);
  const vlan = isFlatTaken || cloud.dice.chance(0.4) ? 100 + cloud.segments.indexOf(segment) : undefined;
  segment.takesUnknown = true;
  segment.provider = { network: NETWORK, vlan };
  const name = `${segment.name}-${type}`;
  const options = `network_name=${NETWORK}${type === "l2gateway" ? ` l2gateway-chassis=${cloud.anyChassis()}` : ""}`;
  addTypedPort(cloud, `${segment.name} ${name}${vlan ? ` "" ${vlan}` : ""}`, name, type, "unknown", options);
  // Each chassis would route a copy of a host's frame, and the copies would race through the learning switches.
  if (type === "l2gateway" || segment.routerPorts.length === 0) addHost(cloud, segment, segment.provider);
}

function addOutside(cloud: Cloud): Segment {
  const segment = addSegment(cloud, "outside");
  bridge(cloud, segment, "localnet");
  if (cloud.dice.chance(0.3)) addGuest(cloud, segment);
  return segment;
}

function addTenant(cloud: Cloud, isBridged: boolean, router?: Router): void {
  const { dice } = cloud;
  const segment = addSegment(cloud, "tenant");
  segment.takesUnknown = isBridged;
  const port = router && attach(cloud, router, segment);
  router?.inside.push(segment);
  for (let count = dice.between(router && cloud.guests.length > 0 ? 1 : 2, router ? 3 : 5); count > 0; count--)
    addGuest(cloud, segment);
  if (!isBridged) return;
  bridge(cloud, segment, dice.chance(0.6) ? "localnet" : "l2gateway");
  if (port && dice.chance(0.4))
    cloud.set("Logical_Router_Port", port.name, "options", "reside-on-redirect-chassis", true);
}

function addRouter(cloud: Cloud, stem: string): Router {
  const router: Router = { name: cloud.name(stem), ports: [], edges: [], inside: [], isCentral: false };
  cloud.routers.push(router);
  cloud.nbctl(`lr-add ${router.name}`);
  return router;
}

function addTenantRouter(cloud: Cloud): Router {
  const router = addRouter(cloud, "r");
  const hasOutside = Object.keys(cloud.hosts).length > 0;
  for (let count = cloud.dice.pick([1, 2, 2, 3]); count > 0; count--) {
    addTenant(cloud, hasOutside && cloud.dice.chance(0.08), router);
  }
  return router;
}

function addRouterPort(cloud: Cloud, router: Router, segment: Segment, peer: string = ""): RouterPort {
  const name = `${router.name}-${segment.name}`;
  const port = { name, router, segment, mac: cloud.mac(), ips: cloud.addresses(segment) };
  router.ports.push(port);
  segment.routerPorts.push(port);
  const networks = cloud.versions.map((version) => `${port.ips[version]}/${version === 4 ? 24 : 64}`);
  cloud.nbctl(`lrp-add ${router.name} ${name} ${port.mac} ${networks.join(" ")}${peer}`);
  return port;
}

function attach(cloud: Cloud, router: Router, segment: Segment): RouterPort {
  const port = addRouterPort(cloud, router, segment);
  const name = `${segment.name}-${router.name}`;
  const addresses = cloud.dice.chance(0.92) ? "router" : `"${[port.mac, ...cloud.listed(port.ips)].join(" ")}"`;
  const announced = segment.kind === "outside" ? cloud.dice.maybe(0.3, " nat-addresses=router") : "";
  addTypedPort(cloud, `${segment.name} ${name}`, name, "router", addresses, `router-port=${port.name}${announced}`);
  return port;
}

/** Joins two routers, directly or over a switch. */
function link(cloud: Cloud, left: Router, right: Router, hasSwitch: boolean = cloud.dice.chance(0.6)): RouterPort[] {
  const segment = addSegment(cloud, "link", hasSwitch);
  if (hasSwitch) return [attach(cloud, left, segment), attach(cloud, right, segment)];
  left.hasPeer = right.hasPeer = true;
  return [
    addRouterPort(cloud, left, segment, ` peer=${right.name}-${segment.name}`),
    addRouterPort(cloud, right, segment, ` peer=${left.name}-${segment.name}`),
  ];
}

function routeInside(cloud: Cloud, from: RouterPort, to: RouterPort): void {
  for (const segment of to.router.inside) {
    for (const version of cloud.versions) {
      cloud.nbctl(`lr-route-add ${from.router.name} ${subnetOf(segment, version)} ${to.ips[version]}`);
    }
  }
}

function routeOutside(cloud: Cloud, { name }: Router, via: RouterPort["ips"]): void {
  for (const version of cloud.versions) cloud.nbctl(`lr-route-add ${name} ${EVERYWHERE[version]} ${via[version]}`);
}

function centralize(cloud: Cloud, router: Router): void {
  router.isCentral = true;
  if (router.hasPeer) cloud.isFragile = true;
  cloud.nbctl(`set Logical_Router ${router.name} options:chassis=${cloud.anyChassis()}`);
}

function makeGatewayPort(cloud: Cloud, port: RouterPort): void {
  const { dice } = cloud;
  const members = dice.some(Object.keys(cloud.chassis), dice.chance(0.2) ? 3 : 1);
  const group = dice.chance(0.2) ? cloud.name("ha") : undefined;
  const commands = members.map((chassis) =>
    group
      ? `--id=@${group}${chassis} create HA_Chassis chassis_name=${chassis} priority=${cloud.priority()}`
      : `lrp-set-gateway-chassis ${port.name} ${chassis} ${cloud.priority()}`,
  );
  if (group) {
    const list = members.map((chassis) => `@${group}${chassis}`).join(",");
    commands.push(`--id=@${group} create HA_Chassis_Group name=${group} ha_chassis=${list}`);
    commands.push(`set Logical_Router_Port ${port.name} ha_chassis_group=@${group}`);
  }
  cloud.nbctl(commands.join(" -- "));
  port.router.edges.push(port);
}

function addWayOut(cloud: Cloud, inner: Router, outside: Segment): void {
  const { dice } = cloud;
  const style = dice.pick(["port", "port", "port", "port", "two ports", "central", "gateway", "gateway", "nested"]);
  const router = style === "gateway" || style === "nested" ? addRouter(cloud, "gw") : inner;
  if (router !== inner) {
    const [near, far] = link(cloud, inner, router, style === "nested" || dice.chance(0.97));
    router.inside.push(...inner.inside);
    routeOutside(cloud, inner, far.ips);
    routeInside(cloud, far, near);
    if (style === "nested") makeGatewayPort(cloud, near);
  }
  const port = attach(cloud, router, outside);
  if (router !== inner || style === "central") {
    centralize(cloud, router);
    router.edges.push(port);
  } else makeGatewayPort(cloud, port);
  if (style === "two ports") makeGatewayPort(cloud, attach(cloud, router, addOutside(cloud)));
  const host = cloud.stations.find(({ segment, isHost }) => isHost && segment === outside);
  if (host && dice.chance(0.8)) routeOutside(cloud, router, host.ips);
}
