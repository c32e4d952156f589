/** Fills in `chassis` and `vifs` for a scenario that starts from saved databases and leaves them out. */
import type { Source, Warn } from "../../../datapath/base/errors.ts";
import type { SavedDatabase } from "../../ovsdb/files/read.ts";
import type { Document } from "../format/document.ts";
import type { Placement } from "../scenario.ts";
import {
  boundPorts,
  configuredPorts,
  gatewayChassis,
  providerNetworks,
  type SavedChassis,
  type SavedPort,
} from "./deployment.ts";

type ChassisKeys = Document["chassis"][number];

/** So that traffic crosses tunnels as it would in the deployment. */
const FEWEST_CHASSIS = 2;
const PORTS_PER_CHASSIS = 2000;
const MOST_NAMES_LISTED = 4;

interface Origins {
  /** The northbound database if there is one. */
  readonly configuration: SavedDatabase;
  readonly southbound: SavedDatabase | undefined;
  readonly registered: readonly SavedChassis[];
}

export function placeAll(keys: Document, origins: Origins, warn: Warn): Pick<Document, "chassis" | "vifs"> {
  const { configuration, southbound, registered } = origins;
  const source = { file: configuration.file, line: 1 };
  const isPlacementSaved = southbound !== undefined && registered.length > 0;
  const ports = isPlacementSaved ? boundPorts(southbound) : configuredPorts(configuration);
  let chassis: ChassisKeys[];
  if (keys.chassis.length > 0) {
    const byName = new Map(registered.map((saved) => [saved.name, saved]));
    chassis = keys.chassis.map((own) => completed(own, byName.get(own.name)));
  } else if (isPlacementSaved) chassis = registered.map((saved) => keysOf(saved));
  else {
    chassis = invented(keys, configuration, ports, source);
    const message = `nothing says which chassis there are, so the lab has ${listed(chassis)}, each on every provider network`;
    warn({ message, hint: 'Give the southbound database too, or list them under "chassis".', source });
  }
  return { chassis, vifs: keys.vifs.length > 0 ? keys.vifs : spread(ports, chassis, warn) };
}

function listed(chassis: readonly ChassisKeys[]): string {
  const names = chassis.slice(0, MOST_NAMES_LISTED).map(({ name }) => name);
  return names.join(", ") + (chassis.length > names.length ? ` and ${chassis.length - names.length} more` : "");
}

function keysOf({ name, ip, encap, bridgeMappings, source }: Omit<SavedChassis, "settings">): ChassisKeys {
  return { name, ip, encap, bridgeMappings, tunnelPort: undefined, vsctl: undefined, ofctl: undefined, source };
}

/** A chassis with no address of its own is the saved one of that name, but for what the scenario says of it. */
function completed(own: ChassisKeys, saved: SavedChassis | undefined): ChassisKeys {
  if (!saved || own.ip) return own;
  const encap = own.encap.join() === "geneve" ? saved.encap : own.encap;
  return { ...own, ip: saved.ip, encap, bridgeMappings: new Map([...saved.bridgeMappings, ...own.bridgeMappings]) };
}

/** Every chassis that something names, and more if ports would otherwise have only gateways to live on. */
function invented(keys: Document, db: SavedDatabase, ports: readonly SavedPort[], source: Source): ChassisKeys[] {
  const wanted = keys.vifs.map(({ chassis }) => chassis.text);
  const hosts = wanted.length > 0 ? wanted : ports.flatMap(({ chassis }) => chassis ?? []);
  const length = Math.max(FEWEST_CHASSIS, Math.ceil(ports.length / PORTS_PER_CHASSIS));
  const numbered = Array.from({ length }, (_, index) => `hv${index + 1}`);
  const names = new Set([...(hosts.length > 0 ? hosts : numbered), ...gatewayChassis(db)].sort());
  const bridgeMappings = new Map(providerNetworks(db).map((network) => [network, `br-${network}`]));
  return Array.from(names, (name) => keysOf({ name, ip: undefined, encap: ["geneve"], bridgeMappings, source }));
}

/** A port goes where it was or asks to be, if the lab has that chassis. The others are dealt out in turn. */
function spread(ports: readonly SavedPort[], chassis: readonly ChassisKeys[], warn: Warn): Placement[] {
  const names = new Set(chassis.map(({ name }) => name));
  let dealt = 0;
  const vifs = ports.map(({ name, chassis: wanted, source }) => {
    const text = wanted !== undefined && names.has(wanted) ? wanted : chassis[dealt++ % chassis.length].name;
    return { port: { text: name, source }, chassis: { text, source } };
  });
  if (dealt > 0) {
    const message = `${dealt} of ${ports.length} ports have no known chassis, so they are spread over ${listed(chassis)}`;
    warn({ message, hint: 'Place them under "vifs". "ovnlab import" writes such a list to edit.' });
  }
  return vifs;
}
