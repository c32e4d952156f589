/** Matches for ACLs, policies and QoS rules, over the addresses and ports that traffic really uses. */
import { type Cloud, PORTS, subnetOf, versionOf } from "./cloud.ts";

export const MARKS: readonly number[] = [7, 100];

function addressCondition(cloud: Cloud): string {
  const { dice } = cloud;
  const version = cloud.version();
  const [station, other] = [dice.pick(cloud.stations), dice.pick(cloud.stations)];
  const group = dice.pickAny(cloud.groups);
  const target = dice.pickAny(cloud.targets.filter(({ ip }) => versionOf(ip) === version));
  const value = dice.weighted([
    [3, station.ips[version]],
    [4, subnetOf(station.segment, version)],
    [2, `{${station.ips[version]}, ${subnetOf(other.segment, version)}}`],
    [group ? 4 : 0, `$${group?.name}_ip${version}`],
    [2, `$listed${version}`],
    [target ? 2 : 0, `${target?.ip}`],
  ]);
  const operator = version === 4 && !/^[${]/.test(value) && dice.chance(0.25) ? "!=" : "==";
  return `ip${version}.${dice.pick(["src", "dst"])} ${operator} ${value}`;
}

function serviceCondition({ dice }: Cloud): string {
  const protocol = dice.pick(["tcp", "tcp", "udp"]);
  const [port, other] = [dice.pick(PORTS), dice.pick(PORTS)];
  return dice.weighted([
    [5, protocol],
    [5, `${protocol}.dst == ${port}`],
    [2, `${protocol}.dst == {${port}, ${other}}`],
    [2, `${port} <= ${protocol}.dst <= ${port + dice.below(500)}`],
    [1, `${protocol} && ${protocol}.dst != {${port}, ${other}}`],
    [1, `${protocol}.src ${dice.pick(["==", "<", ">="])} ${port}`],
    [1, `(tcp.dst == ${port} || udp.dst == ${other})`],
    [3, dice.pick(["icmp", "icmp4", "icmp6", "icmp4.type == 8", "icmp4.type == {0, 3}", "icmp6.type == 128"])],
    [2, dice.pick(["sctp", "tcp.flags == 0x2/0x12", "ip.dscp == 46", "ip.ttl == 64", "ip.ecn != 0", "!ip.is_frag"])],
  ]);
}

export function ipMatch(cloud: Cloud): string {
  const { dice } = cloud;
  return dice.weighted<() => string>([
    [3, () => dice.pick(["ip", "ip", "ip4", "ip6"])],
    [4, () => serviceCondition(cloud)],
    [3, () => addressCondition(cloud)],
    [cloud.services.has("marks") ? 5 : 0, () => `ip && pkt.mark == ${dice.pick(MARKS)}`],
    [4, () => `${addressCondition(cloud)} && ${serviceCondition(cloud)}`],
    [1, () => `(${addressCondition(cloud)} || (${serviceCondition(cloud)}))`],
  ])();
}

export function frameMatch(cloud: Cloud): string {
  const { dice } = cloud;
  if (dice.chance(0.93)) return ipMatch(cloud);
  return dice.pick([
    "1",
    "arp",
    "nd",
    "eth.mcast",
    "eth.type == 0x88b5",
    `eth.src == ${dice.pick(cloud.stations).mac}`,
  ]);
}
