import { scalar } from "../shape.ts";

export const HIGHEST_PORT = 65_535;

/** Some ports of a protocol. ICMP has only port 0. */
export interface ServiceRange {
  readonly protocol: "icmp" | "tcp" | "udp";
  readonly low: number;
  readonly high: number;
}

export const SERVICE_SYNTAX = "icmp, tcp, udp, or ports such as tcp/80 or udp/5000-5999";

export function parseServiceRange(written: string): ServiceRange | undefined {
  const text = written.trim().toLowerCase();
  if (text === "icmp") return { protocol: "icmp", low: 0, high: 0 };
  const [, protocol, first, last = first] = /^(tcp|udp)(?:\/(\d+)(?:-(\d+))?)?$/.exec(text) ?? [];
  const [low, high] = first === undefined ? [1, HIGHEST_PORT] : [Number(first), Number(last)];
  if (!protocol || low < 1 || low > high || high > HIGHEST_PORT) return undefined;
  return { protocol: protocol === "tcp" ? "tcp" : "udp", low, high };
}

export const serviceRange = scalar(SERVICE_SYNTAX, parseServiceRange, {
  schema: { type: "string", pattern: "^(icmp|(tcp|udp)(/[0-9]+(-[0-9]+)?)?)$" },
});
