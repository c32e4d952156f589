/** What saved databases say of the machines: the chassis that there were, and where each port was. */
import type { Source } from "../../../datapath/base/errors.ts";
import { type IpAddress, parseIp } from "../../../datapath/packet/address.ts";
import type { SavedRow } from "../../ovsdb/files/contents.ts";
import { keyIn, rowsIn, targetsIn, textIn, textsIn } from "../../ovsdb/files/query.ts";
import type { SavedDatabase } from "../../ovsdb/files/read.ts";
import type { Encapsulation } from "../scenario.ts";

export interface SavedChassis {
  readonly name: string;
  readonly ip: IpAddress | undefined;
  readonly encap: readonly Encapsulation[];
  readonly bridgeMappings: Map<string, string>;
  /** For the Open_vSwitch row's external_ids: what a scenario has no key for. */
  readonly settings: ReadonlyMap<string, string>;
  readonly source: Source;
}

export interface SavedPort {
  readonly name: string;
  /** The chassis, by name or host name, that the port was bound to or asks for. */
  readonly chassis: string | undefined;
  readonly source: Source;
}

const ENCAPSULATIONS = ["geneve", "stt", "vxlan"] as const;

/** A chassis of another zone, or a VTEP gateway, is a place to send packets to. No controller runs on it. */
export function isForeign(config: (key: string) => string | undefined): boolean {
  return config("is-remote") === "true" || config("is-vtep") === "true";
}

export function registeredChassis(sb: SavedDatabase | undefined): SavedChassis[] {
  const own = rowsIn(sb, "Chassis").filter((row) => !isForeign((key) => keyIn(row, "other_config", key)));
  return own.map((row) => chassisOf(sb, row)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

function chassisOf(sb: SavedDatabase | undefined, row: SavedRow): SavedChassis {
  const encaps = targetsIn(sb, row, "encaps", "Encap");
  const mappings = (keyIn(row, "other_config", "ovn-bridge-mappings") ?? "").matchAll(/([^,:\s]+):([^,\s]+)/g);
  const settings = {
    hostname: textIn(row, "hostname"),
    "ovn-transport-zones": textsIn(row, "transport_zones").join(","),
    "ovn-encap-csum": encaps.map((encap) => keyIn(encap, "options", "csum")).at(0),
    "ovn-chassis-mac-mappings": keyIn(row, "other_config", "ovn-chassis-mac-mappings"),
    "ovn-cms-options": keyIn(row, "other_config", "ovn-cms-options"),
  };
  return {
    name: textIn(row, "name"),
    ip: parseIp(encaps.map((encap) => textIn(encap, "ip")).sort()[0] ?? ""),
    encap: ENCAPSULATIONS.filter((type) => encaps.some((encap) => textIn(encap, "type") === type)),
    bridgeMappings: new Map(Array.from(mappings, ([, network, bridge]) => [network, bridge])),
    settings: new Map(Object.entries(settings).flatMap(([key, value]) => (value ? [[key, value] as const] : []))),
    source: row.source,
  };
}

/** The two databases describe ports alike, in columns of different names. */
function portRows(db: SavedDatabase): SavedRow[] {
  return [...rowsIn(db, "Logical_Switch_Port"), ...rowsIn(db, "Port_Binding")];
}

function nameOf(port: SavedRow): string {
  return textIn(port, "name") || textIn(port, "logical_port");
}

function isVif(port: SavedRow): boolean {
  return textIn(port, "type") + textIn(port, "parent_name") + textIn(port, "parent_port") === "";
}

/** In order of name, so that no result depends on the order of a file's rows. */
function vifsOf(db: SavedDatabase, chassisFor: (port: SavedRow) => string | undefined): SavedPort[] {
  const ports = portRows(db).filter(isVif);
  const vifs = ports.map((port) => ({
    name: nameOf(port),
    chassis: chassisFor(port) || undefined,
    source: port.source,
  }));
  return vifs.sort((a, b) => (a.name < b.name ? -1 : 1));
}

export function boundPorts(sb: SavedDatabase): SavedPort[] {
  const ports = vifsOf(sb, (port) => targetsIn(sb, port, "chassis", "Chassis").map((row) => textIn(row, "name"))[0]);
  return ports.filter(({ chassis }) => chassis !== undefined);
}

export function configuredPorts(db: SavedDatabase): SavedPort[] {
  return vifsOf(db, (port) => keyIn(port, "options", "requested-chassis")?.split(",")[0]);
}

/** The chassis that the configuration puts gateways on. */
export function gatewayChassis(db: SavedDatabase): string[] {
  const members = [...rowsIn(db, "Gateway_Chassis"), ...rowsIn(db, "HA_Chassis")];
  const names = [
    ...members.map((row) => textIn(row, "chassis_name") || keyIn(row, "external_ids", "chassis-name")),
    ...rowsIn(db, "Logical_Router").map((row) => keyIn(row, "options", "chassis")),
    ...portRows(db).map(
      (row) => keyIn(row, "options", "l3gateway-chassis") ?? keyIn(row, "options", "l2gateway-chassis"),
    ),
  ];
  return names.flatMap((name) => name || []);
}

export function providerNetworks(db: SavedDatabase): string[] {
  return [...new Set(portRows(db).flatMap((port) => keyIn(port, "options", "network_name") || []))].sort();
}
