/** Guests and hosts, in all the ways that a port can be declared. */
import { type Cloud, type Provider, type Segment, type Station, subnetOf } from "./cloud.ts";

export function addHost(cloud: Cloud, segment: Segment, { network, vlan }: Provider): void {
  const name = cloud.name("x");
  cloud.hosts[name] = { network };
  const ips = cloud.addresses(segment);
  cloud.stations.push({ name, endpoint: name, vlan, segment, mac: cloud.mac(), ips, isHost: true });
}

export function addGuest(cloud: Cloud, segment: Segment): void {
  const { dice } = cloud;
  const name = cloud.name("vm");
  const parent = dice.chance(0.08) ? dice.pickAny(cloud.parents) : undefined;
  const vlan = parent && cloud.stations.length;
  const ips = cloud.addresses(segment);
  const guest = { name, endpoint: parent?.name ?? name, vlan, segment, mac: cloud.mac(), ips, isHost: false };
  cloud.stations.push(guest);
  const place = `${segment.name} ${name}${parent ? ` ${parent.name} ${vlan}` : ""}`;
  cloud.nbctl(`lsp-add ${place} -- lsp-set-addresses ${name} ${declaration(cloud, guest)}`);
  if (!parent && dice.chance(0.02)) {
    cloud.nbctl(`lsp-set-type ${name} localport`);
    cloud.isFragile = segment.hasLocalport = true;
  } else if (!parent) cloud.parents.push(guest);
  if (dice.chance(0.3)) portSecurity(cloud, guest);
  if (!parent && dice.chance(0.97)) cloud.vifs[name] = cloud.anyChassis();
}

function whole(cloud: Cloud, { mac, ips }: Station): string {
  return `"${[mac, ...cloud.listed(ips)].join(" ")}"`;
}

function declaration(cloud: Cloud, guest: Station): string {
  const { segment } = guest;
  const unknown = segment.takesUnknown ? 0 : 2;
  const addresses = cloud.dice.weighted([
    [30, whole(cloud, guest)],
    [unknown, `${whole(cloud, guest)} unknown`],
    [unknown, "unknown"],
    [1, guest.mac],
    [1, `"${guest.mac} ${guest.ips[4]}"`],
    [1, `${whole(cloud, guest)} "${cloud.mac()} ${cloud.addresses(segment)[4]}"`],
  ]);
  segment.takesUnknown ||= addresses.endsWith("unknown");
  return addresses;
}

export function redeclare(cloud: Cloud): void {
  const guest = cloud.dice.pick(cloud.guests);
  cloud.nbctl(`lsp-set-addresses ${guest.name} ${declaration(cloud, guest)}`);
}

export function portSecurity(cloud: Cloud, guest: Station = cloud.dice.pick(cloud.guests)): void {
  const { mac, ips, segment, name } = guest;
  if (cloud.sharedPorts.has(name)) return;
  cloud.securedPorts.add(name);
  const version = cloud.version();
  const allowed = cloud.dice.weighted([
    [10, whole(cloud, guest)],
    [2, mac],
    [1, `"${mac} ${ips[version]}"`],
    [1, `"${mac} ${cloud.versions.map((each) => subnetOf(segment, each)).join(" ")}"`],
    [1, `"${mac} ${ips[4]}/24 ${ips[6]}/64"`],
    [1, `${whole(cloud, guest)} "${cloud.mac()} ${cloud.dice.pick(cloud.stations).ips[version]}"`],
  ]);
  cloud.nbctl(`lsp-set-port-security ${name} ${allowed}`, `lsp-set-port-security ${name}`);
}

/** Each parent gets a second station, which speaks from the shared address. */
export function virtualPort(cloud: Cloud): void {
  const segment = cloud.dice.pick(cloud.switches);
  const candidates = cloud.parents.filter((guest) => guest.segment === segment);
  const parents = cloud.dice.some(candidates, 2);
  if (parents.length === 0) return;
  const [name, ips] = [cloud.name("virtual"), cloud.addresses(segment)];
  const options = `virtual-ip=${ips[4]} virtual-parents=${parents.map((parent) => parent.name).join(",")}`;
  const settings = `lsp-set-type ${name} virtual -- lsp-set-options ${name} ${options}`;
  cloud.nbctl(`lsp-add ${segment.name} ${name} -- lsp-set-addresses ${name} "${cloud.mac()} ${ips[4]}" -- ${settings}`);
  const speakers = parents.map((parent) => ({ ...parent, ips: { ...parent.ips, 4: ips[4] } }));
  cloud.stations.push(...speakers);
  cloud.claimants.push(speakers[0]);
}

/** A guest that northd gives the first address past those that are excluded. */
export function dynamicPort(cloud: Cloud): void {
  const segment = cloud.dice.pick(cloud.switches);
  const [name, mac, stem] = [cloud.name("vm"), cloud.mac(), segment.stems[4]];
  const pool = `other_config:subnet=${subnetOf(segment, 4)} other_config:exclude_ips=${stem}1..${stem}199`;
  cloud.nbctl(`set Logical_Switch ${segment.name} ${pool}`);
  cloud.nbctl(`lsp-add ${segment.name} ${name} -- lsp-set-addresses ${name} "${mac} dynamic"`);
  const ips = { ...cloud.addresses(segment), 4: `${stem}200` };
  cloud.stations.push({ name, endpoint: name, vlan: undefined, segment, mac, ips, isHost: false });
  cloud.vifs[name] = cloud.anyChassis();
}

/** Makes a host known to its switch. */
export function externalPort(cloud: Cloud): void {
  const host = cloud.dice.pickAny(cloud.stations.filter(({ isHost }) => isHost));
  if (!host) return;
  const name = `${host.name}-external`;
  const commands = [
    `lsp-add ${host.segment.name} ${name} -- lsp-set-addresses ${name} ${whole(cloud, host)}`,
    `--id=@c create HA_Chassis chassis_name=${cloud.anyChassis()} priority=1`,
    `--id=@h create HA_Chassis_Group name=${name} ha_chassis=@c`,
    `set Logical_Switch_Port ${name} type=external ha_chassis_group=@h`,
  ];
  cloud.nbctl(commands.join(" -- "), `lsp-del ${name}`);
}

export function disablePort(cloud: Cloud): void {
  const { dice } = cloud;
  const port = dice.chance(0.3) && dice.pickAny(cloud.routers.flatMap(({ ports }) => ports));
  const command = port ? `lrp-set-enabled ${port.name}` : `lsp-set-enabled ${dice.pick(cloud.guests).name}`;
  cloud.nbctl(`${command} disabled`, `${command} enabled`);
}

export function deletePort(cloud: Cloud): void {
  const guest = cloud.dice.pick(cloud.guests);
  if (guest.name !== guest.endpoint) return;
  const addition = `lsp-add ${guest.segment.name} ${guest.name} -- lsp-set-addresses ${guest.name} ${whole(cloud, guest)}`;
  cloud.nbctl(`lsp-del ${guest.name}`, addition);
}

export function requestChassis(cloud: Cloud): void {
  const { name } = cloud.dice.pick(cloud.guests);
  const chassis = cloud.dice.chance(0.6) ? cloud.vifs[name] : undefined;
  const wanted = new Set([chassis ?? cloud.anyChassis()]);
  if (!cloud.securedPorts.has(name) && cloud.dice.chance(0.4)) wanted.add(cloud.anyChassis());
  cloud.isFragile = true;
  if (wanted.size > 1) cloud.sharedPorts.add(name);
  cloud.set("Logical_Switch_Port", name, "options", "requested-chassis", [...wanted].join(","));
}
