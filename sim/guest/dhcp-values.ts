/** DHCP options as text, written as the northbound database writes them, but without quotes or braces. */
import { formatIp, formatMac, formatPrefix, type IpVersion } from "../../datapath/packet/address.ts";
import { concatBytes, readBig, readIp } from "../../datapath/packet/bytes.ts";
import type { DhcpOptionValue } from "../../datapath/packet/dhcp.ts";
import type { DhcpOptionTable, DhcpValueType } from "../lflow/dhcp-options.ts";
import type { Route } from "./config.ts";

const POINTER = 0xc0;

export function describeOptions(options: readonly DhcpOptionValue[], table: DhcpOptionTable): [string, string][] {
  return Object.entries(table).flatMap(([name, [code, type]]): [string, string][] => {
    const option = options.find((given) => given.code === code);
    return option ? [[name, describe(option.data, type)]] : [];
  });
}

function describe(data: Uint8Array, type: DhcpValueType): string {
  switch (type) {
    case "ipv4":
    case "ipv6":
      return addressesIn(data, type === "ipv4" ? 4 : 6).join(", ");
    case "mac":
      return formatMac(readBig(data, data.length - 6, 6));
    case "static_routes":
      return routesIn(data)
        .map(({ prefix, via }) => `${formatPrefix(prefix)},${via ? formatIp(via) : "0.0.0.0"}`)
        .join(", ");
    case "domains":
      return domainsIn(data).join(",");
    case "host_id":
      return data.length === 4 ? formatIp(readIp(data, 0, 4)) : new TextDecoder().decode(data);
    case "str":
      return new TextDecoder().decode(data);
    default:
      return String(numberIn(data));
  }
}

export function numberIn(data: Uint8Array): number {
  return data.reduce((value, byte) => value * 256 + byte, 0);
}

function addressesIn(data: Uint8Array, version: IpVersion): string[] {
  const size = version === 4 ? 4 : 16;
  return Array.from({ length: Math.floor(data.length / size) }, (_, n) => formatIp(readIp(data, n * size, version)));
}

/** Classless static routes (RFC 3442): a length, the prefix's significant bytes, and a router. */
export function routesIn(data: Uint8Array): Route[] {
  const routes: Route[] = [];
  for (let at = 0; at < data.length && data[at] <= 32;) {
    const length = data[at];
    const router = at + 1 + Math.ceil(length / 8);
    const network = readIp(concatBytes([data.subarray(at + 1, router), [0, 0, 0, 0]]), 0, 4);
    const via = readIp(data, router, 4);
    routes.push({ prefix: { ...network, length }, via: via.value === 0n ? undefined : via });
    at = router + 4;
  }
  return routes;
}

/** A search list (RFC 3397), in which a name may end in a pointer to an earlier one. */
function domainsIn(data: Uint8Array): string[] {
  const suffixes = new Map<number, string[]>();
  const domains: string[] = [];
  for (let at = 0; at < data.length;) {
    const starts: number[] = [];
    const labels: string[] = [];
    for (; data[at] > 0 && data[at] < POINTER; at += 1 + data[at]) {
      starts.push(at);
      labels.push(new TextDecoder().decode(data.subarray(at + 1, at + 1 + data[at])));
    }
    if (data[at] >= POINTER) labels.push(...(suffixes.get(((data[at] - POINTER) << 8) | data[++at]) ?? []));
    at++;
    starts.forEach((start, index) => suffixes.set(start, labels.slice(index)));
    domains.push(labels.join("."));
  }
  return domains;
}
