/** Port groups, address sets and ACLs. */
import { type Cloud, INTERNET, subnetOf } from "./cloud.ts";
import { frameMatch } from "./matches.ts";

const SIDES = { "from-lport": "inport", "to-lport": "outport" } as const;

function names(members: readonly { readonly name: string }[]): string {
  return [...new Set(members.map(({ name }) => name))].join(" ");
}

/** The groups and sets that other rules may name. */
export function namedSets(cloud: Cloud): void {
  const { dice } = cloud;
  for (let count = dice.between(1, 2); count > 0; count--) {
    const group = { name: cloud.name("g"), members: dice.some(cloud.guests) };
    cloud.groups.push(group);
    cloud.nbctl(`pg-add ${group.name} ${names(group.members)}`);
  }
  for (const version of cloud.versions) {
    const members = [...dice.some(cloud.stations, 3).map(({ ips }) => ips[version]), INTERNET[version]];
    const list = [...new Set(members)].map((ip) => `"${ip}"`).join(",");
    cloud.nbctl(`create Address_Set name=listed${version} addresses='${list}'`);
  }
}

export function changeMembers(cloud: Cloud): void {
  const { dice } = cloud;
  if (dice.chance(0.6))
    return cloud.nbctl(`pg-set-ports ${dice.pick(cloud.groups).name} ${names(dice.some(cloud.guests))}`);
  const [version, station] = [cloud.version(), dice.pick(cloud.stations)];
  const member = dice.chance(0.7) ? station.ips[version] : subnetOf(station.segment, version);
  const change = `Address_Set listed${version} addresses '"${member}"'`;
  cloud.nbctl(`add ${change}`, `remove ${change}`);
}

function addAcl(cloud: Cloud, options: string, owner: string, rule: string, action: string): void {
  if (action === "allow-related") cloud.services.add("conntrack");
  cloud.nbctl(`${options}acl-add ${owner} ${rule} ${action}`, `acl-del ${owner} ${rule}`);
}

function acl(cloud: Cloud, actions: readonly string[]): void {
  const { dice } = cloud;
  const direction = dice.pick(["from-lport", "to-lport"] as const);
  const action = dice.pick(actions);
  const guest = dice.pick(cloud.guests);
  const group = dice.chance(0.5) ? dice.pick(cloud.groups).name : undefined;
  const owner = group ?? (dice.chance(0.85) ? guest.segment : dice.pick(cloud.segments)).name;
  const port = group ? `@${group}` : `"${guest.name}"`;
  const match = `${dice.maybe(group ? 0.9 : 0.4, `${SIDES[direction]} == ${port} && `)}${frameMatch(cloud)}`;
  const options = [
    direction === "from-lport" ? dice.maybe(0.2, "--apply-after-lb ") : "",
    dice.maybe(0.05, "--log "),
    action === "allow" || action === "allow-related" ? dice.maybe(0.1, `--label=${dice.between(1, 99)} `) : "",
  ];
  addAcl(cloud, options.join(""), owner, `${direction} ${cloud.priority()} '${match}'`, action);
}

export function statelessAcl(cloud: Cloud): void {
  acl(cloud, ["allow", "drop", "drop", "reject"]);
}

export function statefulAcl(cloud: Cloud): void {
  acl(cloud, ["allow-related", "allow-related", "allow-related", "allow", "allow-stateless", "drop", "reject"]);
}

/** Stops a group's open connections, above every other rule. */
export function lockOut(cloud: Cloud): void {
  const { dice } = cloud;
  const { name } = dice.pick(cloud.groups);
  const direction = dice.pick(["from-lport", "to-lport"] as const);
  const rule = `${direction} ${cloud.priority(3000, 4000)} '${SIDES[direction]} == @${name} && ip'`;
  addAcl(cloud, "", name, rule, dice.pick(["drop", "reject"]));
}

/** Closes a group to all but replies and what other ACLs allow. */
export function securityGroup(cloud: Cloud): void {
  const { dice } = cloud;
  const { name } = dice.pick(cloud.groups);
  const rule = (direction: keyof typeof SIDES, priority: number, match: string): string =>
    `${direction} ${priority} '${SIDES[direction]} == @${name} && ${match}'`;
  addAcl(cloud, "", name, rule("to-lport", cloud.priority(1, 9), "ip"), dice.pick(["drop", "drop", "reject"]));
  addAcl(cloud, "", name, rule("from-lport", cloud.priority(1, 9), "ip"), "allow-related");
  addAcl(cloud, "", name, rule("to-lport", cloud.priority(), frameMatch(cloud)), "allow-related");
}
