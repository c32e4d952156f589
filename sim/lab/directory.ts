import { InputError } from "../../datapath/base/errors.ts";
import {
  type IpAddress,
  type IpPrefix,
  ipBits,
  parseMac,
  parsePrefix,
  prefixContains,
} from "../../datapath/packet/address.ts";
import type { DatapathBinding, PortBinding, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import { unknownName } from "../../topology/scenario/reading.ts";
import type { GuestSpec, HostSpec, Scenario, Text } from "../../topology/scenario/scenario.ts";
import { DEFAULT_MTU, defaultRoute, type GuestConfig, isSameIp } from "../guest/config.ts";
import type { Network } from "../network/network.ts";

const NO_SPEC: GuestSpec = { prefixes: [], gateways: [], listen: undefined };

export interface PortAddresses {
  readonly mac: bigint;
  readonly networks: readonly IpPrefix[];
}

/** Where a name's frames enter the network. */
export interface Attachment {
  readonly endpoint: string;
  readonly vlan?: number | undefined;
}

/** Answers who is where, and with which addresses, from the scenario and the southbound database as it stands. */
export class Directory {
  private readonly network: Network;
  private readonly sb: SouthboundDb;
  private readonly specs: Scenario["guests"];
  private readonly hosts: ReadonlyMap<string, HostSpec>;
  private readonly routerPorts = new Map<DatapathBinding, PortAddresses[]>();

  constructor(scenario: Scenario, network: Network) {
    this.network = network;
    this.sb = network.sb;
    this.specs = scenario.guests;
    this.hosts = new Map(scenario.hosts.map((host) => [host.name, host]));
  }

  /** To be called when the configuration has changed. */
  forget(): void {
    if (this.routerPorts.size > 0) this.routerPorts.clear();
  }

  binding(name: string): PortBinding | undefined {
    return this.sb.find("Port_Binding", "logical_port", name);
  }

  /** Throws unless the name is an endpoint's, or that of a port which could be plugged in. */
  attachment(name: Text): Attachment {
    if (this.network.endpoints.has(name.text)) return { endpoint: name.text };
    const binding = this.binding(name.text);
    if (!binding) throw this.unknown(name);
    if (binding.type !== "" && binding.type !== "localport") {
      throw new InputError(`${JSON.stringify(name.text)} is not a VIF, so nothing can send from it`, {
        hint: "Send from a VIF, a host or a port that vsctl added.",
        source: name.source,
      });
    }
    return attachmentOf(binding);
  }

  unknown({ text, source }: Text): InputError {
    const ports = [...this.sb.rows("Port_Binding")].map((binding) => binding.logical_port);
    const known = [...new Set([...this.network.endpoints.keys(), ...ports])];
    const { message, hint } = unknownName("port or host", text, known);
    const isAddress = parsePrefix(text) !== undefined;
    const advice = "Only a destination may be an address, and it has no prefix length.";
    return new InputError(message, { hint: isAddress ? advice : hint, source });
  }

  /** The guest that frames with this tag, or with none if it is 0, are for at an endpoint. */
  guestName(endpoint: string, vlan: number): string | undefined {
    const host = this.hosts.get(endpoint);
    if (host) return (host.vlan ?? 0) === vlan ? endpoint : undefined;
    if (vlan === 0) return endpoint;
    return [...this.sb.findAll("Port_Binding", "parent_port", endpoint)].find(({ tag }) => tag === vlan)?.logical_port;
  }

  /** Nothing if the name has no MAC. */
  guestConfig(name: string): GuestConfig | undefined {
    const host = this.hosts.get(name);
    if (host) return configure(name, { endpoint: name, vlan: host.vlan }, host.mac, host.addresses, host, []);
    const binding = this.binding(name);
    const own = binding && addressesOf(binding);
    if (!own) return undefined;
    const claimed = [...this.sb.findAll("Port_Binding", "virtual_parent", name)].flatMap(
      ({ options }) => parsePrefix(options.get("virtual-ip") ?? "") ?? [],
    );
    const routers = this.routerPortsOn(binding.datapath).flatMap(({ networks }) => networks);
    const spec = this.specs.get(name) ?? NO_SPEC;
    const prefixes = [...spec.prefixes, ...own.networks.filter(({ version, length }) => length < ipBits(version))];
    const addresses = [...own.networks, ...claimed];
    return configure(name, attachmentOf(binding), own.mac, addresses, { ...spec, prefixes }, routers);
  }

  /** The MAC that the configuration gives to an address on a guest's own link. */
  macOf(guest: string, address: IpAddress): bigint | undefined {
    const datapath = this.binding(guest)?.datapath;
    const neighbors = [
      ...(datapath ? this.routerPortsOn(datapath) : []),
      ...(datapath ? this.bindingsOn(datapath) : this.sb.rows("Port_Binding")),
    ].flatMap((port) => ("networks" in port ? port : (addressesOf(port) ?? [])));
    const port = neighbors.find(({ networks }) => networks.some((own) => isSameIp(own, address)));
    return (port ?? [...this.hosts.values()].find(({ addresses }) => addresses.some((own) => isSameIp(own, address))))
      ?.mac;
  }

  private bindingsOn(datapath: DatapathBinding): PortBinding[] {
    return [...this.sb.referrers(datapath, "Port_Binding", "datapath")];
  }

  private routerPortsOn(datapath: DatapathBinding): PortAddresses[] {
    let ports = this.routerPorts.get(datapath);
    if (!ports) {
      ports = this.bindingsOn(datapath).flatMap(({ options }) => {
        const peer = options.has("peer") ? this.binding(options.get("peer") ?? "") : undefined;
        return (peer && addressesOf(peer)) ?? [];
      });
      this.routerPorts.set(datapath, ports);
    }
    return ports;
  }
}

function attachmentOf({ logical_port, parent_port, tag }: PortBinding): Attachment {
  return parent_port ? { endpoint: parent_port, vlan: tag } : { endpoint: logical_port };
}

/** A port's first MAC with its addresses. One whose addresses are "unknown" may still have them in port security. */
function addressesOf({ mac: addresses, port_security }: PortBinding): PortAddresses | undefined {
  for (const column of [addresses, port_security]) {
    const entries = column.flatMap((entry) => {
      const [first, ...rest] = entry.trim().split(/[\s,]+/);
      const mac = parseMac(first);
      return mac === undefined ? [] : { mac, networks: rest.flatMap((word) => parsePrefix(word) ?? []) };
    });
    const mac = entries.at(0)?.mac;
    if (mac !== undefined)
      return { mac, networks: entries.flatMap((entry) => (entry.mac === mac ? entry.networks : [])) };
  }
  return undefined;
}

/** What the scenario leaves unsaid comes from the router port whose network holds the address. */
function configure(
  name: string,
  attachment: Attachment,
  mac: bigint,
  addresses: readonly IpAddress[],
  { prefixes, gateways, listen }: GuestSpec,
  routers: readonly IpPrefix[],
): GuestConfig {
  const routerFor = (address: IpAddress): IpPrefix | undefined =>
    routers.find((router) => prefixContains(router, address));
  const withLength = ({ version, value }: IpAddress): IpPrefix => {
    const known = prefixes.find((prefix) => isSameIp(prefix, { version, value })) ?? routerFor({ version, value });
    return { version, value, length: known?.length ?? ipBits(version) };
  };
  return {
    name,
    ...attachment,
    mac,
    addresses: addresses.map(withLength),
    routes: [...gateways, ...addresses.flatMap((address) => routerFor(address) ?? [])].map(defaultRoute),
    mtu: DEFAULT_MTU,
    listens: (protocol, port) => listen?.some((open) => open.protocol === protocol && open.port === port) ?? true,
  };
}
