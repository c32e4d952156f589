/** Finds the ports that controllers speak up for. It is done once for all chassis, each time the database changes. */
import { addTo } from "../../../datapath/base/maps.ts";
import { type IpAddress, parseMac, parsePrefix } from "../../../datapath/packet/address.ts";
import type {
  DatapathBinding,
  IpMulticast,
  PortBinding,
  SouthboundDb,
} from "../../../topology/ovsdb/schemas/southbound.ts";
import { portNamed } from "./context.ts";

/** An entry of a `mac` or `nat_addresses` column. IPv6 addresses are left out, as nothing announces or probes them. */
export interface PortAddresses {
  readonly mac: bigint;
  readonly ipv4: readonly IpAddress[];
}

interface NatAddresses extends PortAddresses {
  /** The switch's port toward the router. */
  readonly port: PortBinding;
}

export interface Survey {
  readonly version: number;
  readonly localnetSwitches: ReadonlySet<DatapathBinding>;
  /** Addresses to announce on those switches, by the port whose chassis does it. */
  readonly natAddresses: ReadonlyMap<PortBinding, readonly NatAddresses[]>;
  /** The router ports that advertise periodically, by the switch that they face. */
  readonly advertisers: ReadonlyMap<DatapathBinding, readonly PortBinding[]>;
  readonly queriers: ReadonlyMap<DatapathBinding | undefined, IpMulticast>;
}

export function parsePortAddresses(text: string): PortAddresses | undefined {
  const [first, ...rest] = text.trim().split(/\s+/);
  const mac = parseMac(first);
  const ipv4 = rest.flatMap((word) => parsePrefix(word) ?? []).filter(({ version }) => version === 4);
  return mac === undefined ? undefined : { mac, ipv4 };
}

/** A gateway router announces from its own chassis. A distributed one's entry names the port to go by. */
function announcerOf(sb: SouthboundDb, port: PortBinding, entry: string): PortBinding | undefined {
  const named = /is_chassis_resident\("(.*)"\)/.exec(entry)?.[1];
  return named === undefined && port.type !== "patch" ? port : portNamed(sb, named);
}

function makeSurvey(sb: SouthboundDb): Survey {
  const ofType = (type: string): readonly PortBinding[] => sb.findAll("Port_Binding", "type", type);
  const localnetSwitches = new Set(ofType("localnet").map(({ datapath }) => datapath));
  const natAddresses = new Map<PortBinding, NatAddresses[]>();
  const advertisers = new Map<DatapathBinding, PortBinding[]>();
  for (const port of ["patch", "l3gateway", "gateway"].flatMap(ofType)) {
    const { options, nat_addresses } = port;
    if (options.get("ipv6_ra_send_periodic") === "true") {
      const datapath = portNamed(sb, options.get("peer"))?.datapath;
      if (datapath) addTo(advertisers, datapath, port);
    }
    if (!localnetSwitches.has(port.datapath)) continue;
    for (const entry of nat_addresses.length > 0 ? nat_addresses : [options.get("nat-addresses") ?? ""]) {
      const addresses = parsePortAddresses(entry);
      const announcer = addresses && announcerOf(sb, port, entry);
      if (announcer !== undefined) addTo(natAddresses, announcer, { ...addresses, port });
    }
  }
  const querying = sb.findAll("IP_Multicast", "enabled", true).filter(({ querier }) => querier !== false);
  const queriers = new Map(querying.map((config) => [config.datapath, config]));
  return { version: sb.version, localnetSwitches, natAddresses, advertisers, queriers };
}

const surveys = new WeakMap<SouthboundDb, Survey>();

export function surveyOf(sb: SouthboundDb): Survey {
  let survey = surveys.get(sb);
  if (survey?.version !== sb.version) surveys.set(sb, (survey = makeSurvey(sb)));
  return survey;
}
