import { InputError } from "../../../datapath/base/errors.ts";
import { formatIp, parseIp, type IpAddress } from "../../../datapath/packet/address.ts";
import { list, oneOf, optional, pairs, record, refine, required, scalar, several, type ValueOf } from "../shape.ts";
import { address, boolean, integer, options, reference, seconds, switchable, type Named } from "./values.ts";

/** A VIP or a backend. */
interface SocketAddress {
  readonly ip: IpAddress;
  readonly port: number | undefined;
}

function parseSocketAddress(written: string): SocketAddress | undefined {
  const [, ipv4, ipv6, digits] = /^(?:([\d.]+)|\[(.*:.*)\]):(\d+)$/.exec(written) ?? [];
  const ip = parseIp(ipv4 ?? ipv6 ?? written);
  const port = digits === undefined ? undefined : Number(digits);
  return ip && (port === undefined || (port >= 1 && port <= 65535)) ? { ip, port } : undefined;
}

export function formatSocketAddress({ ip, port }: SocketAddress): string {
  return port === undefined ? formatIp(ip) : `${bracketed(ip)}:${port}`;
}

export function bracketed(ip: IpAddress): string {
  return ip.version === 6 ? `[${formatIp(ip)}]` : formatIp(ip);
}

const socketAddress = refine(
  scalar('an address with or without a port, such as 10.0.0.5:80 or "[fd00::5]:80"', parseSocketAddress),
  (socket, _, { source }) => ({ ...socket, source }),
);

const vips = refine(pairs(socketAddress, several(socketAddress)), (entries) =>
  entries.map(([vip, backends]) => {
    for (const { ip, port, source } of backends) {
      if (ip.version !== vip.ip.version) throw new InputError("a backend must have its VIP's IP version", { source });
      if ((port === undefined) !== (vip.port === undefined)) {
        throw new InputError("a VIP and its backends must all have a port, or none", { source });
      }
    }
    return { vip, backends };
  }),
);

const healthCheck = record("a health check", {
  interval: optional(seconds, "The time between probes."),
  timeout: optional(seconds, "How long a probe waits for its answer."),
  successCount: optional(integer(1, 1000), "Answers in a row that bring a backend back."),
  failureCount: optional(integer(1, 1000), "Failures in a row that take a backend out."),
  sourceIp: optional(several(address), "A free address on each network of backends. By default, its last.", []),
});

export const loadBalancer = record("a load balancer", {
  vips: required(vips, "Virtual address: its backends."),
  protocol: optional(oneOf("tcp", "udp", "sctp"), "The protocol of VIPs that have a port.", "tcp"),
  selectionFields: optional(
    list(oneOf("eth_src", "eth_dst", "ip_src", "ip_dst", "tp_src", "tp_dst")),
    "The fields whose hash chooses a backend.",
    [],
  ),
  affinity: optional(seconds, "How long a client stays with its backend."),
  reject: optional(boolean, "Reject connections to a VIP with no backends, rather than drop them."),
  hairpinSnatIp: optional(several(address), "The source that a backend sees when it is sent to itself.", []),
  skipSnat: optional(boolean, "Keep the client's address even on a router that forces SNAT."),
  healthCheck: optional(switchable(healthCheck), "Probe backends, and leave out those that do not answer."),
  options,
});

export const loadBalancerGroup = refine(list(reference("load balancer")), (members) => ({ members }));

/** What switches and routers have in common. */
export const balancerFields = {
  loadBalancers: optional(several(reference("load balancer")), "Load balancers that apply here.", []),
  loadBalancerGroups: optional(several(reference("load balancer group")), "Groups of them that apply here.", []),
};

export type LoadBalancerKeys = Named<ValueOf<typeof loadBalancer>>;
