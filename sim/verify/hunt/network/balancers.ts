import type { IpVersion } from "../../../../datapath/packet/address.ts";
import { type Cloud, PORTS, type Router, versionOf } from "./cloud.ts";

function withPort(ip: string, port: number | undefined): string {
  if (port === undefined) return ip;
  return versionOf(ip) === 4 ? `${ip}:${port}` : `[${ip}]:${port}`;
}

function virtualAddress(cloud: Cloud, version: IpVersion, router: Router | undefined): string {
  const { dice } = cloud;
  const edge = router && dice.pickAny(router.edges);
  const apart = cloud.name(version === 4 ? "30.0.0." : "fd30::");
  return (
    dice.weighted<() => string | undefined>([
      [6, () => undefined],
      [1, () => cloud.addresses(dice.pick(cloud.switches))[version]],
      [edge ? 6 : 0, () => edge && cloud.addresses(edge.segment)[version]],
      // For an IPv6 address of its own, a router would have two equal flows that answer solicitations.
      [edge && version === 4 ? 2 : 0, () => edge?.ips[version]],
    ])() ?? apart
  );
}

/** Adds a load balancer that is not yet used anywhere, and returns its name. */
function addBalancer(cloud: Cloud, router?: Router): string {
  const { dice } = cloud;
  const name = cloud.name("lb");
  const version = cloud.version();
  const ip = virtualAddress(cloud, version, router);
  // Two balancers for one address and port would tie.
  const taken = cloud.targets.filter((target) => target.ip === ip).map(({ port }) => port);
  const free = PORTS.filter((port) => !taken.includes(port));
  const port = taken.length > 0 || dice.chance(0.8) ? dice.pick(free) : undefined;
  const protocol = port === undefined ? undefined : dice.pick(["tcp", "tcp", "tcp", "udp", "udp", "sctp"]);
  const near = cloud.guests.filter(({ segment }) => router?.inside.includes(segment) ?? true);
  const hasAffinity = dice.chance(0.06);
  // After a choice, only ports can tell which frames follow it, and the userspace tracker ignores those of SCTP.
  const mayChoose = !hasAffinity && (protocol === "tcp" || protocol === "udp");
  const backends = (): string =>
    dice
      .some(dice.chance(0.9) ? near : cloud.stations, mayChoose && dice.chance(0.15) ? 2 : 1)
      .map(({ ips }) => withPort(ips[version], port && dice.pick(PORTS)))
      .join(",");
  const [vip, isEmpty] = [withPort(ip, port), dice.chance(0.1)];
  const addition = (list: string): string => `lb-add ${name} '${vip}' '${list}' ${protocol ?? ""}`.trimEnd();
  cloud.nbctl(
    `${isEmpty ? dice.maybe(0.6, "--reject ") : ""}${addition(isEmpty ? "" : backends())}`,
    dice.chance(0.8) ? `--may-exist ${addition(backends())}` : `lb-del ${name}`,
  );
  cloud.services.add("conntrack");
  cloud.targets.push({ ip, protocol, port }, { ip, protocol, port });
  const option = (probability: number, key: string, value: string | boolean | number): void => {
    if (dice.chance(probability)) cloud.set("Load_Balancer", name, "options", key, value);
  };
  option(0.08, "hairpin_snat_ip", version === 4 ? "169.254.169.5" : "fd69::5");
  option(Number(hasAffinity), "affinity_timeout", 600);
  option(router ? 0.12 : 0, "skip_snat", true);
  option(router ? 0.1 : 0, "add_route", true);
  option(router ? 0.12 : 0, "neighbor_responder", dice.pick(["all", "reachable", "none"]));
  return name;
}

export function switchBalancer(cloud: Cloud): void {
  const balancer = addBalancer(cloud);
  const switches = cloud.dice.chance(0.6) ? cloud.switches : cloud.dice.some(cloud.switches);
  for (const { name } of switches) cloud.nbctl(`ls-lb-add ${name} ${balancer}`, `ls-lb-del ${name} ${balancer}`);
}

export function routerBalancer(cloud: Cloud): void {
  const { dice } = cloud;
  // Of two gateway ports, chance decides at which one real OVN balances.
  const router = dice.pickAny(
    cloud.routers.filter(({ edges }) => edges.length === 1 || (edges.length === 0 && dice.chance(0.2))),
  );
  if (!router) return;
  const balancer = addBalancer(cloud, router);
  if (dice.chance(0.85)) cloud.nbctl(`lr-lb-add ${router.name} ${balancer}`, `lr-lb-del ${router.name} ${balancer}`);
  else {
    const group = `--id=@g create Load_Balancer_Group name=${cloud.name("lbg")} load_balancer=@lb`;
    cloud.nbctl(
      `--id=@lb get Load_Balancer ${balancer} -- ${group} -- add Logical_Router ${router.name} load_balancer_group @g`,
    );
  }
  if (dice.chance(0.3)) for (const { name } of router.inside) cloud.nbctl(`ls-lb-add ${name} ${balancer}`);
}
