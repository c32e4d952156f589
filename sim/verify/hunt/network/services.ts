/** What OVN answers by itself, and the options of switches and of the whole. */
import { type Cloud, subnetOf } from "./cloud.ts";
import { ipMatch } from "./matches.ts";

export const DOMAIN = "example.org";

const DHCP_OPTIONS = {
  4: Object.entries({
    mtu: "1442",
    dns_server: "{8.8.8.8, 9.9.9.9}",
    domain_name: `\\"${DOMAIN}\\"`,
    domain_search_list: `\\"a.${DOMAIN},b.${DOMAIN}\\"`,
    classless_static_route: "{30.0.0.0/24,10.0.0.4, 0.0.0.0/0,10.0.0.1}",
    ntp_server: "10.9.9.9",
    default_ttl: "33",
    ip_forward_enable: "1",
    T1: "300",
    bootfile_name: '\\"boot.img\\"',
    next_server: "10.9.9.8",
    tftp_server: "10.9.9.7",
  }),
  6: Object.entries({ dns_server: "fd00::53", domain_search: `\\"${DOMAIN}\\"`, dhcpv6_stateless: "true" }),
};

export function dhcp(cloud: Cloud): void {
  const { dice } = cloud;
  const [segment, version] = [dice.pick(cloud.switches), cloud.version()];
  const server = `${segment.stems[4]}1`;
  const required =
    version === 4
      ? { server_id: server, server_mac: cloud.mac(), lease_time: "3600", router: server }
      : { server_id: cloud.mac() };
  const pairs = [...Object.entries(required).filter(() => dice.chance(0.97)), ...dice.some(DHCP_OPTIONS[version], 3)];
  const options = pairs.map(([key, value]) => `options:${key}='"${value}"'`).join(" ");
  const uses = cloud.guests
    .filter((guest) => guest.segment === segment && dice.chance(0.85))
    .map(({ name }) => ` -- set Logical_Switch_Port ${name} dhcpv${version}_options=@o`);
  cloud.services.add("dhcp");
  cloud.nbctl(`--id=@o create DHCP_Options cidr='"${subnetOf(segment, version)}"' ${options}${uses.join("")}`);
}

export function dns(cloud: Cloud): void {
  const { ips } = cloud.dice.pick(cloud.stations);
  const { name } = cloud.dice.pick(cloud.switches);
  const records = `records:db.${DOMAIN}='"${cloud.listed(ips).join(" ")}"' records:www.${DOMAIN}='"${ips[4]} 10.9.9.9"'`;
  cloud.services.add("dns");
  cloud.nbctl(`--id=@d create DNS ${records} -- set Logical_Switch ${name} dns_records=@d`);
}

export function advertisements(cloud: Cloud): void {
  const { dice } = cloud;
  // An answer ends the solicitation's flood, in which chance decides the turns of gateway routers and localports.
  const ordered = cloud.switches.filter(({ hasLocalport }) => !hasLocalport);
  const port = dice.pickAny(
    ordered.flatMap(({ routerPorts }) => routerPorts).filter(({ router }) => !router.isCentral),
  );
  if (!port) return;
  const mode = ["address_mode", dice.pick(["slaac", "dhcpv6_stateful", "dhcpv6_stateless"])];
  const extras = Object.entries({ mtu: "1400", router_preference: "HIGH", rdnss: "fd00::53", dnssl: DOMAIN });
  cloud.services.add("advertisements");
  for (const [key, value] of [mode, ...dice.some(extras, 2)]) {
    cloud.set("Logical_Router_Port", port.name, "ipv6_ra_configs", key, value);
  }
}

export function marking(cloud: Cloud): void {
  const { dice } = cloud;
  const { name, segment } = dice.pick(cloud.guests);
  const [direction, field] = dice.pick(Object.entries({ "from-lport": "inport", "to-lport": "outport" }));
  // A mark on one copy of a flooded frame stays on the later copies, whose order real OVN leaves to chance.
  const packets = direction === "to-lport" ? "!eth.mcast && " : "";
  const rule = `${segment.name} ${direction} ${cloud.priority()} '${packets}${dice.maybe(0.5, `${field} == "${name}" && `)}${ipMatch(cloud)}'`;
  cloud.nbctl(`qos-add ${rule} dscp=${dice.pick([0, 10, 46])}`, `qos-del ${rule}`);
}

/** The querier is off, because it runs on the wall clock. */
export function snooping(cloud: Cloud): void {
  const { dice } = cloud;
  const flood = dice.maybe(0.3, " other_config:mcast_flood_unregistered=true");
  for (const { name } of dice.some(cloud.switches)) {
    cloud.nbctl(`set Logical_Switch ${name} other_config:mcast_snoop=true other_config:mcast_querier=false${flood}`);
  }
  cloud.services.add("snooping");
  const router = dice.pickAny(cloud.routers);
  if (router && dice.chance(0.5)) {
    cloud.relays.add(router.name);
    cloud.set("Logical_Router", router.name, "options", "mcast_relay", true);
  }
  const key = dice.pick(["mcast_flood", "mcast_flood_reports"]);
  if (dice.chance(0.3)) cloud.set("Logical_Switch_Port", dice.pick(cloud.guests).name, "options", key, true);
}

export function globalOption(cloud: Cloud): void {
  const { dice } = cloud;
  const bridged = dice.pickAny(cloud.segments.filter(({ provider }) => provider));
  dice.pick([
    () => cloud.set("NB_Global", ".", "options", "default_acl_drop", true),
    () => cloud.set("NB_Global", ".", "options", "use_ct_inv_match", false),
    () => cloud.set("NB_Global", ".", "options", "ignore_lsp_down", false),
    () => cloud.set("NB_Global", ".", "options", "install_ls_lb_from_router", true),
    () => cloud.set("Logical_Switch", dice.pick(cloud.switches).name, "other_config", "vlan-passthru", true),
    () => cloud.set("Logical_Switch_Port", `${bridged?.name}-localnet`, "options", "localnet_learn_fdb", true),
  ])();
}
