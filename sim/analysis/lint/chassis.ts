/** Where ports are placed. These checks read the southbound database, so they also cover one that stands alone. */
import { didYouMean } from "../../../datapath/base/suggest.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { requestedRank } from "../../controller/bindings.ts";
import { readSettings } from "../../controller/settings.ts";
import { natsOf } from "../../northd/model/nat.ts";
import { routerPortNamed } from "../../northd/model/router.ts";
import { datapathName } from "../../trace/names.ts";
import { grouped, listed } from "../lists.ts";
import type { Survey } from "./survey.ts";

export function checkChassis(survey: Survey): void {
  const { sb, chassis } = survey.network;
  // A logical network that stands on no machines yet is not at fault for that.
  if (chassis.size === 0) return;
  checkNames(survey);
  checkPlugged(survey);
  for (const [datapath, ports] of grouped(sb.rows("Port_Binding"), (port) => port.datapath)) {
    checkMappings(survey, datapath, ports);
  }
}

function northboundRow({ nb }: Survey, port: PortBinding): AnyRow {
  return nb.find("Logical_Switch_Port", "name", port.logical_port) ?? port;
}

function checkNames(survey: Survey): void {
  const { nb, network } = survey;
  const known = new Set(network.sb.rows("Chassis").flatMap(({ name, hostname }) => [name, hostname]));
  const check = (row: AnyRow, title: string, name: string | undefined): void => {
    if (!name || known.has(name) || network.chassis.has(name)) return;
    const fix = didYouMean(name, known) ?? `The chassis are ${listed([...network.chassis.keys()])}.`;
    survey.report("unknown-chassis", row, `${title} names chassis ${name}, which does not exist`, fix);
  };
  for (const { row, name, chassis } of survey.routers) check(row, `router ${name}`, chassis);
  for (const port of nb.rows("Logical_Router_Port")) {
    for (const row of port.gateway_chassis) check(row, `gateway port ${port.name}`, row.chassis_name);
  }
  for (const group of nb.rows("HA_Chassis_Group")) {
    for (const row of group.ha_chassis) check(row, `HA chassis group ${group.name}`, row.chassis_name);
  }
  for (const port of nb.rows("Logical_Switch_Port")) {
    check(port, `port ${port.name}`, port.options.get("l2gateway-chassis"));
    if (port.type === "") check(port, `port ${port.name}`, port.options.get("requested-chassis")?.split(",")[0]);
  }
}

function checkPlugged(survey: Survey): void {
  const { sb, chassis: machines } = survey.network;
  for (const { name: host, db } of machines.values()) {
    const self = sb.find("Chassis", "name", host);
    for (const iface of db.rows("Interface")) {
      const name = iface.external_ids.get("iface-id");
      if (!self || name === undefined) continue;
      const port = sb.find("Port_Binding", "logical_port", name);
      const report = (fault: string, fix: string): void =>
        survey.report("binding-refused", iface, `${name} is plugged into ${host}, but ${fault}`, fix);
      if (!port)
        report(
          "there is no logical port of that name",
          didYouMean(
            name,
            sb.rows("Port_Binding").map((row) => row.logical_port),
          ) ?? "Add the logical port.",
        );
      else if (port.type === "" && requestedRank(port, self) < 0) {
        report(
          `its requested-chassis is ${port.options.get("requested-chassis")}`,
          "Plug it in there, or change options:requested-chassis.",
        );
      }
    }
  }
}

/** The chassis that must reach a switch's provider network, each with a port that needs it. */
function usersOf(survey: Survey, ports: readonly PortBinding[]): (readonly [chassis: string, user: string])[] {
  const { sb } = survey.network;
  const bindingOf = (name: string | undefined): PortBinding | undefined =>
    sb.find("Port_Binding", "logical_port", name ?? "");
  const hostsOf = (port: PortBinding | undefined): string[] => {
    const candidates = port?.ha_chassis_group?.ha_chassis.map(({ chassis }) => chassis) ?? [];
    return [port?.chassis, ...candidates].flatMap((chassis) => chassis?.name ?? []);
  };
  return ports.flatMap((port): (readonly [string, string])[] => {
    const peer = port.options.get("peer");
    if (port.type === "localnet" || port.type === "l2gateway" || port.type === "vtep" || port.type === "remote")
      return [];
    if (peer === undefined) return hostsOf(port).map((host) => [host, `port ${port.logical_port}`] as const);
    const router = routerPortNamed(survey.context, peer)?.router;
    const floating = (router ? natsOf(survey.context, router.row) : []).flatMap(({ gateway, floating }) =>
      gateway?.name === peer && floating ? floating.name : [],
    );
    return [
      ...[...hostsOf(port), ...hostsOf(bindingOf(`cr-${peer}`))].map((host) => [host, `gateway port ${peer}`] as const),
      ...floating.flatMap((name) =>
        hostsOf(bindingOf(name)).map((host) => [host, `the floating IP of ${name}`] as const),
      ),
    ];
  });
}

function checkMappings(survey: Survey, datapath: DatapathBinding, ports: readonly PortBinding[]): void {
  const withNetwork = (type: string): PortBinding[] =>
    ports.filter((port) => port.type === type && port.options.get("network_name"));
  const localnets = withNetwork("localnet");
  const needs = localnets.length === 0 ? [] : [...grouped(usersOf(survey, ports), ([host]) => host)];
  for (const [host, users] of needs)
    checkMapping(survey, host, localnets, `switch ${datapathName(datapath)}`, [
      ...new Set(users.map(([, user]) => user)),
    ]);
  for (const port of withNetwork("l2gateway")) {
    checkMapping(survey, port.options.get("l2gateway-chassis") ?? "", [port], `switch ${datapathName(datapath)}`, [
      `port ${port.logical_port}`,
    ]);
  }
}

/** One of the ports' networks is enough, as each segment of a routed provider network has its own chassis. */
function checkMapping(
  survey: Survey,
  host: string,
  ports: readonly PortBinding[],
  owner: string,
  users: readonly string[],
): void {
  const db = survey.network.chassis.get(host)?.db;
  if (!db) return;
  const { bridgeMappings } = readSettings(db);
  const networks = ports.map(({ options }) => options.get("network_name") ?? "");
  const bridges = networks.flatMap((network) => bridgeMappings.get(network) ?? []);
  if (bridges.some((bridge) => db.find("Bridge", "name", bridge))) return;
  const [network] = networks;
  const lack =
    bridges.length > 0
      ? `maps ${network} to bridge ${bridges[0]}, which does not exist`
      : `has no bridge mapping for ${network}`;
  const fix =
    bridges.length > 0
      ? `Run ovs-vsctl add-br ${bridges[0]} there.`
      : `Give ${host} bridge-mappings: {${network}: BRIDGE}, which is external_ids:ovn-bridge-mappings on a real host.`;
  survey.report(
    "missing-bridge-mapping",
    northboundRow(survey, ports[0]),
    `chassis ${host} ${lack}, so ${listed(users)} cannot use the provider network of ${owner}`,
    fix,
  );
}
