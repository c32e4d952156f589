import { InputError } from "../../datapath/base/errors.ts";
import { hashText } from "../../datapath/base/random.ts";
import { formatMac, prefixContains, type IpAddress, type IpPrefix } from "../../datapath/packet/address.ts";
import type { Document } from "./format/document.ts";
import type { RouterKeys, RouterPortKeys } from "./format/routers.ts";
import type { Reading } from "./reading.ts";

/** Something that has a MAC address, whether or not its author gave one. */
interface MacOwner {
  readonly mac?: bigint | undefined;
  readonly ip?: readonly (IpAddress | "dynamic")[];
}

/** A router port that is attached to a switch. */
export interface RouterLink {
  readonly routerPort: RouterPortKeys;
  /** The name of the switch's side. */
  readonly name: string;
}

/** Both are locally administered, and apart from the 0a: addresses that northd gives out. */
const MAC_FROM_IPV4 = 0x0200_0000_0000n;
const MAC_FROM_NAME = 0x0201_0000_0000n;

/** A scenario's keys, with what their author may leave out: MAC addresses, and the far end of each link. */
export class LogicalNetwork {
  readonly keys: Omit<Document, "steps">;
  private readonly links = new Map<string, RouterLink[]>();
  private readonly peers = new Map<string, string>();
  private readonly macs = new Map<object, bigint>();

  constructor(keys: Document, reading: Reading) {
    this.keys = keys;
    this.linkSwitches(keys.routers, reading);
    this.pairPeers();
    this.fillMacs(macOwners(keys));
  }

  macOf(owner: object): bigint {
    const mac = this.macs.get(owner);
    if (mac === undefined) throw new Error("no MAC address was filled in for this part of the scenario");
    return mac;
  }

  macText(owner: object): string {
    return formatMac(this.macOf(owner));
  }

  linksOf(switchName: string): readonly RouterLink[] {
    return this.links.get(switchName) ?? [];
  }

  /** It is enough for one of two ports to name the other. */
  peerOf(port: string): string | undefined {
    return this.peers.get(port);
  }

  /** The router port on a switch whose network holds an address, and its own address there. */
  routerFor(switchName: string, address: IpAddress): { port: RouterPortKeys; ip: IpPrefix } | undefined {
    for (const { routerPort } of this.linksOf(switchName)) {
      const ip = routerPort.ip.find((network) => prefixContains(network, address));
      if (ip) return { port: routerPort, ip };
    }
    return undefined;
  }

  private linkSwitches(routers: readonly RouterKeys[], reading: Reading): void {
    for (const router of routers) {
      for (const routerPort of router.ports) {
        const { switch: switchName, switchPort, source } = routerPort;
        if (switchName === undefined) continue;
        const usual = `${switchName}-${router.name}`;
        const name = switchPort?.name ?? {
          text: reading.hasPort(usual) ? `${switchName}-${routerPort.name}` : usual,
          source,
        };
        reading.declare("port", { kind: "scalar", ...name });
        const links = this.links.get(switchName) ?? [];
        links.push({ routerPort, name: name.text });
        this.links.set(switchName, links);
      }
    }
  }

  private pairPeers(): void {
    const routerPorts = this.keys.routers.flatMap(({ ports }) => ports);
    const onSwitches = new Set(routerPorts.filter((port) => port.switch !== undefined).map(({ name }) => name));
    for (const { name, peer } of [...routerPorts, ...this.keys.logicalFlows.flatMap(({ ports }) => ports)]) {
      if (!peer) continue;
      const isTaken = (port: string, by: string): boolean =>
        onSwitches.has(port) || (this.peers.get(port) ?? by) !== by;
      if (peer.text === name || isTaken(peer.text, name) || isTaken(name, peer.text)) {
        throw new InputError(`${JSON.stringify(name)} cannot be the peer of ${JSON.stringify(peer.text)}`, {
          hint: "A link joins two ports, and neither may be attached to anything else.",
          source: peer.source,
        });
      }
      this.peers.set(name, peer.text).set(peer.text, name);
    }
  }

  /** A MAC comes from its owner's IPv4 address or name, so it stays the same when other ports come and go. */
  private fillMacs(owners: readonly (readonly [key: object, name: string, owner: MacOwner])[]): void {
    const taken = new Set(owners.map(([, , { mac }]) => mac));
    for (const [key, name, { mac, ip = [] }] of owners) {
      const ipv4 = ip.find((address): address is IpAddress => address !== "dynamic" && address.version === 4);
      let chosen = mac ?? (ipv4 && MAC_FROM_IPV4 | ipv4.value);
      for (let attempt = 0; chosen === undefined || (mac === undefined && taken.has(chosen)); attempt++) {
        chosen = MAC_FROM_NAME | BigInt(hashText(name, attempt) >>> 0);
      }
      taken.add(chosen);
      this.macs.set(key, chosen);
    }
  }
}

function macOwners({ switches, routers, logicalFlows, hosts }: Document): (readonly [object, string, MacOwner])[] {
  const ports = [...switches, ...routers, ...logicalFlows].flatMap(
    (datapath): readonly (MacOwner & { name: string })[] => datapath.ports,
  );
  const queriers = switches.flatMap(({ name, igmp }) =>
    igmp?.querier ? [[igmp.querier, name, igmp.querier] as const] : [],
  );
  const nats = routers.flatMap(({ name, nat }) =>
    nat
      .filter(({ logicalPort }) => logicalPort !== undefined)
      .map((rule) => [rule, `${name} ${rule.logicalPort}`, { mac: rule.externalMac, ip: [rule.externalIp] }] as const),
  );
  const dhcpServers = switches.flatMap(({ name, dhcpv4, dhcpv6 }) =>
    [...dhcpv4, ...dhcpv6].map((server, index) => [server, `${name} dhcp ${index}`, {}] as const),
  );
  return [
    ...[...ports, ...hosts].map((owner) => [owner, owner.name, owner] as const),
    ...queriers,
    ...nats,
    ...dhcpServers,
  ];
}
