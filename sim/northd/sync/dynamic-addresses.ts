/** Hands out the addresses of ports that ask for `dynamic` ones. A port keeps what it has for as long as it can. */
import { formatIp, formatMac, linkLocal, networkOf, ones, parseMac } from "../../../datapath/packet/address.ts";
import type { LogicalSwitch, LogicalSwitchPort } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { type Address, readAddress, readHost, readNetwork, readNetworks, words } from "../model/addresses.ts";
import { linksOf } from "../model/links.ts";
import { isOn, type Options } from "../model/options.ts";
import { isDynamic, switchOf } from "../model/switch.ts";

const MAC_SUFFIXES = 0xff_fffen;

/** The IPv4 addresses of a switch's subnet. */
class Pool {
  private readonly first: bigint = 1n;
  private readonly last: bigint = 0n;
  private readonly taken = new Set<bigint>();
  private readonly excluded: (readonly [bigint, bigint])[] = [];
  private next: bigint;

  constructor(config: Options) {
    const subnet = readNetwork(config.get("subnet") ?? "");
    if (subnet?.version === 4 && subnet.length < 32) {
      // The first host address is left for a router.
      this.first = networkOf(subnet).value + 2n;
      this.last = (subnet.value | ones(32 - subnet.length)) - 1n;
    }
    for (const range of words(config.get("exclude_ips")?.replace(/\s*\.\.\s*/g, ".."))) {
      const [from, to = from] = readNetworks(range.split("..")) as (Address | undefined)[];
      if (from && to) this.excluded.push([from.value, to.value]);
    }
    this.next = this.first;
  }

  get exists(): boolean {
    return this.last > 0n;
  }

  /** Returns the address if it was free. */
  take(value: bigint | undefined): bigint | undefined {
    if (value === undefined || value < this.first || value > this.last) return undefined;
    if (this.taken.has(value) || this.exclusionOf(value)) return undefined;
    this.taken.add(value);
    return value;
  }

  takeLowest(): bigint | undefined {
    for (; this.next <= this.last; this.next++) {
      this.next = this.exclusionOf(this.next)?.[1] ?? this.next;
      if (this.take(this.next) !== undefined) return this.next;
    }
    return undefined;
  }

  private exclusionOf(value: bigint): readonly [bigint, bigint] | undefined {
    return this.excluded.find(([from, to]) => from <= value && value <= to);
  }
}

function valueIn(addresses: readonly Address[] | undefined, version: number): bigint | undefined {
  return addresses?.find((address) => address.version === version)?.value;
}

const macsInUse = {
  columns: ["addresses", "dynamic_addresses"] as ("addresses" | "dynamic_addresses")[],
  keysOf: ({ addresses, dynamic_addresses: assigned = "" }: LogicalSwitchPort): string[] =>
    [...addresses, assigned].flatMap((entry) => readHost(entry)?.mac ?? []),
};

function macFor({ nb }: Context, port: LogicalSwitchPort, ip: bigint): string {
  const prefix = nb.rows("NB_Global", "options").at(0)?.options.get("mac_prefix") ?? "";
  const isFree = (mac: string): boolean =>
    nb.db.findBy("Logical_Switch_Port", macsInUse, mac).every((other) => other === port);
  const held = readHost(port.dynamic_addresses ?? "")?.mac;
  if (held?.startsWith(prefix) && isFree(held)) return held;
  for (let suffix = ip & 0xff_ffffn; ; suffix++) {
    const mac = prefix + formatMac((suffix % MAC_SUFFIXES) + 1n).slice(prefix.length);
    if (isFree(mac)) return mac;
  }
}

function poolOf(context: Context, row: LogicalSwitch): Pool {
  const { config, ports } = switchOf(context, row);
  const pool = new Pool(config);
  const fixed = [
    ...ports.flatMap(({ addresses }) => addresses.flatMap((entry) => readHost(entry)?.ips ?? [])),
    ...linksOf(context, row).flatMap(({ routerPort }) => routerPort.networks),
  ];
  for (const { version, value } of fixed) if (version === 4) pool.take(value);
  return pool;
}

export function assignDynamicAddresses(context: Context, row: LogicalSwitch): void {
  const { config, ports, name } = switchOf(context, row);
  const isManaged = config.has("subnet") || config.has("ipv6_prefix") || isOn(config, "mac_only");
  const requests = ports.flatMap((port) => {
    const entry = isManaged ? port.addresses.find(isDynamic) : undefined;
    if (!entry && port.dynamic_addresses) context.nb.db.update(port, { dynamic_addresses: undefined });
    if (!entry) return [];
    const [first, ...rest] = words(entry);
    return { port, mac: parseMac(first), wanted: readNetworks(rest), held: readHost(port.dynamic_addresses ?? "") };
  });
  if (requests.length === 0) return;
  const pool = poolOf(context, row);
  const prefix = readAddress(config.get("ipv6_prefix")?.replace(/\/64$/, "") ?? "");
  const granted = requests.map(({ wanted }) => pool.take(valueIn(wanted, 4)));
  const kept = requests.map(({ held }, index) => granted[index] ?? pool.take(valueIn(held?.ips, 4)));
  requests.forEach(({ port, mac: given, wanted }, index) => {
    const ipv4 = kept[index] ?? pool.takeLowest();
    if (pool.exists && ipv4 === undefined) {
      context.warn({ message: `the subnet of switch ${name} has no address for ${port.name}`, source: port._source });
    }
    const mac = given === undefined ? macFor(context, port, ipv4 ?? 0n) : formatMac(given);
    const identifier = BigInt.asUintN(64, linkLocal(parseMac(mac) ?? 0n).value);
    const ipv6 = prefix && (valueIn(wanted, 6) ?? ((prefix.value >> 64n) << 64n) | identifier);
    const parts = [mac];
    if (ipv4 !== undefined) parts.push(formatIp({ version: 4, value: ipv4 }));
    if (ipv6 !== undefined) parts.push(formatIp({ version: 6, value: ipv6 }));
    context.nb.db.update(port, { dynamic_addresses: parts.join(" ") });
  });
}
