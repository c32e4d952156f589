/** Turns the keys for chassis, hosts, VTEP gateways and guests into what the lab builds them from. */

import { InputError, type Source } from "../../datapath/base/errors.ts";
import { formatIp, type IpAddress } from "../../datapath/packet/address.ts";
import type { Document } from "./format/document.ts";
import { hasLength, type InterfaceAddress } from "./format/values.ts";
import type { LogicalNetwork } from "./logical-network.ts";
import { unknownName } from "./reading.ts";
import type { GuestSpec, HostSpec, Placement, Scenario, Service, VtepSpec } from "./scenario.ts";

const UNDERLAY_IPV4: IpAddress = { version: 4, value: 0xc0a8_0000n };
const UNDERLAY_IPV6: IpAddress = { version: 6, value: 0xfd00_0192_0168n << 80n };

export function machinesOf(network: LogicalNetwork): Pick<Scenario, "chassis" | "vteps" | "hosts" | "guests" | "vifs"> {
  const { keys } = network;
  const underlayAddress = underlayAddresses([...keys.chassis, ...keys.vteps]);
  const chassis = keys.chassis.map(({ name, ip, encap, bridgeMappings, tunnelPort, vsctl, ofctl, source }) => {
    if (encap.length === 0) throw new InputError('"encap" needs at least one tunnel type', { source });
    return {
      name,
      ip: underlayAddress(ip),
      encaps: [...new Set(encap)],
      bridgeMappings: new Map(bridgeMappings),
      tunnelPort: tunnelPort?.text,
      vsctl,
      ofctl,
      source,
    };
  });
  const vteps = keys.vteps.map(({ name, ip, ports, vtepctl, source }) => ({
    name,
    ip: underlayAddress(ip),
    ports: ports.map(([port, { vlans }]) => ({ name: port.text, vlans, source: port.source })),
    vtepctl,
    source,
  }));
  const hosts = keys.hosts.map((host) => hostOf(host, network.macOf(host), vteps));
  const ports = [...keys.switches, ...keys.logicalFlows].flatMap(({ ports: all }) =>
    all.filter((port) => "listen" in port),
  );
  const guests = new Map(ports.map((port) => [port.name, guestOf(port)]));
  const placed = ports.flatMap((port): Placement[] => {
    const isPlugged =
      port.type === undefined ? network.peerOf(port.name) === undefined : ["vif", "localport"].includes(port.type);
    return isPlugged && port.chassis ? [{ port: { text: port.name, source: port.source }, chassis: port.chassis }] : [];
  });
  refuseSecondPlacements(placed, keys.vifs);
  return { chassis, vteps, hosts, guests, vifs: [...placed, ...keys.vifs] };
}

interface Machine {
  readonly name: string;
  readonly ip: IpAddress | undefined;
  readonly source: Source;
}

/** Gives back a machine's own address, or the next free one: IPv6 if all that are given are IPv6. */
function underlayAddresses(machines: readonly Machine[]): (own: IpAddress | undefined) => string {
  const owners = new Map<string, string>();
  const names = new Set<string>();
  for (const { name, ip, source } of machines) {
    if (names.has(name)) throw new InputError(`there is already a chassis named ${JSON.stringify(name)}`, { source });
    names.add(name);
    if (!ip) continue;
    const address = formatIp(ip);
    const owner = owners.get(address);
    if (owner !== undefined)
      throw new InputError(`${JSON.stringify(owner)} already has the address ${address}`, { source });
    owners.set(address, name);
  }
  const isIpv6 = owners.size > 0 && machines.every(({ ip }) => ip?.version !== 4);
  const { version, value: base } = isIpv6 ? UNDERLAY_IPV6 : UNDERLAY_IPV4;
  let host = 0;
  return (own) => {
    while (!own) {
      const address = formatIp({ version, value: base + BigInt(++host) });
      if (host % 256 !== 0 && host % 256 !== 255 && !owners.has(address)) return address;
    }
    return formatIp(own);
  };
}

interface GuestKeys {
  readonly ip: readonly (InterfaceAddress | "dynamic")[];
  readonly gateway: readonly IpAddress[];
  readonly listen: readonly Service[] | undefined;
}

function guestOf({ ip, gateway, listen }: GuestKeys): GuestSpec {
  return { prefixes: ip.filter((address) => address !== "dynamic").filter(hasLength), gateways: gateway, listen };
}

function hostOf(keys: Document["hosts"][number], mac: bigint, vteps: readonly VtepSpec[]): HostSpec {
  const { name, network, vtep, port, ip, vlan, source } = keys;
  const gateway = vtep && vteps.find((each) => each.name === vtep.text);
  if (
    gateway &&
    port &&
    !gateway.ports.some((each) => each.name === port.text) &&
    !gateway.vtepctl?.text.includes(port.text)
  ) {
    throw unknownName(
      "VTEP port",
      port.text,
      gateway.ports.map((each) => each.name),
    ).at(port.source);
  }
  const addresses = ip.map(({ version, value }) => ({ version, value }));
  return {
    ...guestOf(keys),
    name,
    network,
    vtep: vtep && port && { gateway: vtep.text, port: port.text },
    mac,
    addresses,
    vlan,
    source,
  };
}

function refuseSecondPlacements(placed: readonly Placement[], vifs: readonly Placement[]): void {
  if (placed.length === 0) return;
  const firsts = new Map(placed.map(({ port, chassis }) => [port.text, chassis]));
  for (const { port } of vifs) {
    const first = firsts.get(port.text);
    if (!first) continue;
    throw new InputError(`${JSON.stringify(port.text)} is already on ${JSON.stringify(first.text)}`, {
      hint: `It is placed on line ${first.source?.line}. To move it, use a plug step.`,
      source: port.source,
    });
  }
}
