import { type Cloud, type RouterPort, subnetOf } from "./cloud.ts";

function edgeOf(cloud: Cloud): RouterPort | undefined {
  return cloud.dice.pickAny(cloud.routers.flatMap(({ edges }) => edges));
}

/** `key` is what tells the rule from the router's others of its type. */
function addNat(cloud: Cloud, edge: RouterPort, options: string, type: string, rule: string[], key: string): void {
  const { dice } = cloud;
  const { name, edges } = edge.router;
  const source = `${name} ${rule[1]}`;
  if (type !== "dnat" && cloud.translatedSources.has(source)) return;
  const isPlain = !options.includes("--stateless") && rule.length === 2;
  if (type !== "snat" && (cloud.plainTargets.get(source) ?? isPlain) !== isPlain) return;
  if (type !== "dnat") cloud.translatedSources.add(source);
  if (type !== "snat") cloud.plainTargets.set(source, isPlain);
  const port = edges.length > 1 ? dice.maybe(0.5, `--gateway-port=${edge.name} `) : "";
  cloud.nbctl(`${options}${port}lr-nat-add ${name} ${type} ${rule.join(" ")}`, `lr-nat-del ${name} ${type} ${key}`);
  cloud.services.add("conntrack");
  cloud.targets.push({ ip: rule[0] });
  if (dice.chance(0.92)) return;
  const set = `listed${key.includes(":") ? 6 : 4}`;
  cloud.nbctl(`${dice.maybe(0.5, "--is-exempted ")}lr-nat-update-ext-ip ${name} ${type} ${key} ${set}`);
}

export function sourceNat(cloud: Cloud): void {
  const { dice } = cloud;
  const edge = edgeOf(cloud);
  if (!edge) return;
  const version = cloud.version();
  const segment = dice.pick(edge.router.inside);
  const logical = dice.weighted([
    [4, version === 4 ? "10.0.0.0/16" : "fd00::/16"],
    [1, version === 4 ? "0.0.0.0/0" : "::/0"],
    [3, subnetOf(segment, version)],
    [1, dice.pick(cloud.guests).ips[version]],
  ]);
  // A gateway router would have two equal flows that answer solicitations for its own IPv6 address.
  const mayShare = version === 4 || !edge.router.isCentral;
  const external = (mayShare && dice.chance(0.65) ? edge.ips : cloud.addresses(edge.segment))[version];
  addNat(cloud, edge, "", "snat", [external, logical], logical);
}

export function destinationNat(cloud: Cloud): void {
  const { dice } = cloud;
  const edge = edgeOf(cloud);
  const guest = dice.pickAny(cloud.guests.filter(({ segment }) => edge?.router.inside.includes(segment)));
  if (!edge || !guest) return;
  const version = cloud.version();
  const external = cloud.addresses(edge.segment)[version];
  // An outer gateway may point at an address that an inner one translates again.
  const stems = edge.router.ports.flatMap(({ segment }) => (segment === edge.segment ? [] : segment.stems[version]));
  const inner = dice.pickAny(cloud.targets.filter(({ ip }) => stems.some((stem) => ip.startsWith(stem))));
  const logical = inner && dice.chance(0.6) ? inner.ip : guest.ips[version];
  const type = dice.pick(["dnat", "dnat_and_snat", "dnat_and_snat", "dnat_and_snat"]);
  const isFloating =
    type !== "dnat" && logical === guest.ips[version] && dice.chance(edge.router.isCentral ? 0.05 : 0.5);
  const options = (type === "dnat" ? "" : dice.maybe(0.12, "--stateless ")) + dice.maybe(0.1, "--add-route ");
  addNat(cloud, edge, options, type, [external, logical, ...(isFloating ? [guest.name, cloud.mac()] : [])], external);
}

export function forcedSourceNat(cloud: Cloud): void {
  const { dice } = cloud;
  const router = dice.pickAny(cloud.routers.filter(({ isCentral }) => isCentral || dice.chance(0.15)));
  if (!router) return;
  const own = cloud.listed(router.ports[0].ips).join(" ");
  const [key, value] = dice.pick([
    ["dnat_force_snat_ip", own],
    ["lb_force_snat_ip", own],
    ["lb_force_snat_ip", "router_ip"],
  ]);
  cloud.services.add("conntrack");
  cloud.set("Logical_Router", router.name, "options", key, value);
}
