/** Load balancers with `options:template`. Their addresses and ports stay `^VARIABLES` until each chassis fills them in. */
import type { LoadBalancer } from "../../../topology/ovsdb/schemas/northbound.ts";
import { verbatim } from "../pipeline/code.ts";
import { readAddress, toAddress } from "./addresses.ts";
import type { Endpoint, Vip } from "./load-balancer.ts";

const VARIABLE = /^\^[A-Za-z_][\w.]*$/;

function readTemplate(text: string, version: 4 | 6): Endpoint | undefined {
  const [, host = text, port] = /^\[(.*)\](?::(.+))?$/.exec(text) ?? /^([^:]*):([^:]+)$/.exec(text) ?? [];
  const ip = VARIABLE.test(host) ? { ...toAddress({ version, value: 0n }), text: verbatim(host) } : readAddress(host);
  if (!ip || (port !== undefined && !VARIABLE.test(port) && !/^\d{1,5}$/.test(port))) return undefined;
  if (port === undefined) return { ip, port, text: ip.text };
  return { ip, port: verbatim(port), text: verbatim(`${version === 6 ? `[${ip.text}]` : ip.text}:${port}`) };
}

/** One variable may stand for a whole list of backends. */
export function templateVips(row: LoadBalancer): Vip[] {
  const version = row.options.get("address-family") === "ipv6" ? 6 : 4;
  return [...row.vips].flatMap(([key, list]) => {
    const vip = readTemplate(key, version);
    const backends = (list.match(/[^,\s]+/g) ?? []).flatMap((text) => readTemplate(text, version) ?? []);
    const unprobed = backends.map((backend) => ({ ...backend, probe: undefined }));
    return vip
      ? { ...vip, row, protocol: verbatim(row.protocol ?? "tcp"), backends: unprobed, healthCheck: undefined }
      : [];
  });
}
