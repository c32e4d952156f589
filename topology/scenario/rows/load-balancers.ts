import { InputError, type Source } from "../../../datapath/base/errors.ts";
import { formatIp, ipBits, networkOf, ones, prefixContains, type IpAddress } from "../../../datapath/packet/address.ts";
import type { LoadBalancerHealthCheck, LogicalSwitch } from "../../ovsdb/schemas/northbound.ts";
import { bracketed, formatSocketAddress, type LoadBalancerKeys } from "../format/load-balancers.ts";
import { hasLength, type InterfaceAddress } from "../format/values.ts";
import type { LogicalNetwork } from "../logical-network.ts";
import { settings, type NorthboundWriter } from "./writer.ts";

interface Backend {
  readonly switchName: string;
  readonly port: string;
  readonly ip: InterfaceAddress;
}

export function writeLoadBalancers(rows: NorthboundWriter): void {
  const { loadBalancers, loadBalancerGroups } = rows.network.keys;
  const ports = loadBalancers.some(({ healthCheck }) => healthCheck) ? portsByAddress(rows.network) : new Map();
  for (const keys of loadBalancers) {
    const { name, protocol, vips, source } = keys;
    const hairpin = keys.hairpinSnatIp.map(formatIp).join(" ");
    rows.insert("Load_Balancer", source, {
      name,
      protocol,
      vips: new Map(
        vips.map(({ vip, backends }) => [formatSocketAddress(vip), backends.map(formatSocketAddress).join(",")]),
      ),
      selection_fields: keys.selectionFields,
      health_check: writeHealthChecks(rows, keys),
      ip_port_mappings: probeMappings(rows.network, keys, ports),
      options: settings(
        { affinity_timeout: keys.affinity, reject: keys.reject, skip_snat: keys.skipSnat, hairpin_snat_ip: hairpin },
        keys.options,
      ),
    });
  }
  for (const { name, members, source } of loadBalancerGroups) {
    const load_balancer = members.map((member) => rows.named("Load_Balancer", member));
    rows.insert("Load_Balancer_Group", source, { name, load_balancer });
  }
}

/** The columns by which a switch or a router uses load balancers. */
export function balancerColumns(
  rows: NorthboundWriter,
  keys: { readonly loadBalancers: readonly string[]; readonly loadBalancerGroups: readonly string[] },
): Pick<LogicalSwitch, "load_balancer" | "load_balancer_group"> {
  return {
    load_balancer: keys.loadBalancers.map((name) => rows.named("Load_Balancer", name)),
    load_balancer_group: keys.loadBalancerGroups.map((name) => rows.named("Load_Balancer_Group", name)),
  };
}

function writeHealthChecks(rows: NorthboundWriter, { healthCheck, vips }: LoadBalancerKeys): LoadBalancerHealthCheck[] {
  if (!healthCheck) return [];
  const { interval, timeout, successCount, failureCount, source } = healthCheck;
  const options = settings({ interval, timeout, success_count: successCount, failure_count: failureCount });
  return vips.map(({ vip }) => {
    if (vip.port === undefined) throw new InputError("a health check needs a VIP with a port", { source: vip.source });
    return rows.insert("Load_Balancer_Health_Check", source, { vip: formatSocketAddress(vip), options });
  });
}

/** For each backend's address: the port to probe, and the address to probe it from. */
function probeMappings(
  network: LogicalNetwork,
  { healthCheck, vips }: LoadBalancerKeys,
  ports: ReadonlyMap<string, Backend>,
): Map<string, string> {
  if (!healthCheck) return new Map();
  const mappings = vips
    .flatMap(({ backends }) => backends)
    .map(({ ip, source }) => {
      const backend = ports.get(formatIp(ip));
      if (!backend) {
        const hint = 'A health check probes ports that are listed under "switches".';
        throw new InputError(`no port has the address ${formatIp(ip)}`, { hint, source });
      }
      return [
        bracketed(ip),
        `${backend.port}:${bracketed(prober(network, backend, healthCheck.sourceIp, source))}`,
      ] as const;
    });
  return new Map(mappings);
}

function prober(
  network: LogicalNetwork,
  { switchName, ip }: Backend,
  given: readonly IpAddress[],
  source: Source,
): IpAddress {
  const subnet = hasLength(ip) ? ip : network.routerFor(switchName, ip)?.ip;
  const candidates = given.filter(({ version }) => version === ip.version);
  const chosen = candidates.find((address) => subnet && prefixContains(subnet, address)) ?? candidates[0];
  if (chosen) return chosen;
  if (!subnet) {
    const hint = 'Give the health check a "source-ip", or the port a prefix length.';
    throw new InputError(`there is no address to probe ${formatIp(ip)} from`, { hint, source });
  }
  return { version: ip.version, value: networkOf(subnet).value + ones(ipBits(ip.version) - subnet.length) - 1n };
}

function portsByAddress({ keys }: LogicalNetwork): Map<string, Backend> {
  const backends = new Map<string, Backend>();
  for (const { name: switchName, ports } of keys.switches) {
    for (const port of ports) {
      for (const ip of port.type === "vif" ? port.ip : []) {
        if (ip !== "dynamic") backends.set(formatIp(ip), { switchName, port: port.name, ip });
      }
    }
  }
  return backends;
}
