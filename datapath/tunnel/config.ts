/** A tunnel port's settings, from the `options` column of its Interface row. */
import { InputError, type Warn } from "../base/errors.ts";
import { didYouMean } from "../base/suggest.ts";
import { type IpAddress, parseIp } from "../packet/address.ts";
import type { TunnelHeader } from "../packet/layers.ts";
import { WellKnownPort } from "../packet/protocols.ts";
import { LISP_PORT } from "./lisp.ts";

export type TunnelType = TunnelHeader["type"] | "lisp";

/** Where a setting is "flow", the flow table supplies it on the way out and sees it on the way in. */
export interface TunnelConfig {
  readonly type: TunnelType;
  readonly remoteIp: IpAddress | "flow";
  readonly localIp?: IpAddress | "flow" | undefined;
  readonly inKey?: bigint | "flow" | undefined;
  readonly outKey?: bigint | "flow" | undefined;
  readonly csum?: boolean | undefined;
  readonly tos?: number | "inherit" | undefined;
  /** 64 unless given. */
  readonly ttl?: number | "inherit" | undefined;
  /** True unless given. */
  readonly dontFragment?: boolean | undefined;
  readonly dstPort?: number | undefined;
  /** VXLAN's group-based policy extension. */
  readonly gbp?: boolean | undefined;
}

type Options = ReadonlyMap<string, string>;

const COMMON_OPTIONS = ["remote_ip", "local_ip", "key", "in_key", "out_key", "csum", "tos", "ttl", "df_default"];
const OWN_OPTIONS = {
  geneve: ["dst_port"],
  stt: ["dst_port"],
  vxlan: ["dst_port", "exts"],
  gre: [],
  lisp: ["dst_port"],
};

export function isTunnelType(type: string): type is TunnelType {
  return Object.hasOwn(OWN_OPTIONS, type);
}

/** The UDP or TCP port that the tunnel sends to and listens on. GRE has none. */
export function tunnelPort({ type, dstPort }: TunnelConfig): number {
  return type === "gre" ? 0 : (dstPort ?? (type === "lisp" ? LISP_PORT : WellKnownPort[type]));
}

export function parseTunnelConfig(type: TunnelType, options: Options, warn: Warn): TunnelConfig {
  const known = [...COMMON_OPTIONS, ...OWN_OPTIONS[type]];
  for (const name of options.keys()) {
    if (known.includes(name)) continue;
    warn({ message: `${type} option ${JSON.stringify(name)} has no effect`, hint: didYouMean(name, known) });
  }
  return {
    type,
    ...parseEnds(options),
    inKey: parseKey(options, "in_key") ?? parseKey(options, "key"),
    outKey: parseKey(options, "out_key") ?? parseKey(options, "key"),
    csum: parseFlag(options, "csum", false, warn),
    tos: parseTos(options, warn),
    ttl: options.get("ttl") === "inherit" ? "inherit" : parseNumber(options, "ttl", 0xff) || undefined,
    dontFragment: parseFlag(options, "df_default", true, warn),
    dstPort: type === "gre" ? undefined : parseNumber(options, "dst_port", 0xffff),
    gbp: type === "vxlan" && parseExtensions(options, warn),
  };
}

function badOption(options: Options, name: string, hint: string): InputError {
  return new InputError(`tunnel option ${name} cannot be ${JSON.stringify(options.get(name))}`, { hint });
}

function parseEnds(options: Options): Pick<TunnelConfig, "remoteIp" | "localIp"> {
  const remoteIp = parseEnd(options, "remote_ip");
  const localIp = parseEnd(options, "local_ip");
  if (!remoteIp) throw new InputError("a tunnel needs a remote_ip", { hint: "Add options:remote_ip=ADDRESS." });
  if (remoteIp === "flow") return { remoteIp, localIp };
  const isMulticast = remoteIp.version === 4 ? remoteIp.value >> 28n === 0xen : remoteIp.value >> 120n === 0xffn;
  if (isMulticast || remoteIp.value === 0n) throw badOption(options, "remote_ip", "Use a unicast address.");
  if (localIp === "flow") throw badOption(options, "local_ip", "It can be flow only when remote_ip is flow too.");
  if (localIp && localIp.version !== remoteIp.version) {
    throw badOption(options, "local_ip", `Use an IPv${remoteIp.version} address, as remote_ip does.`);
  }
  return { remoteIp, localIp };
}

function parseEnd(options: Options, name: string): IpAddress | "flow" | undefined {
  const text = options.get(name);
  if (text === undefined || text === "flow") return text;
  const address = parseIp(text);
  if (!address) throw badOption(options, name, "Use an IP address, or flow.");
  return address;
}

function parseUnsigned(text: string): bigint | undefined {
  return /^(?:\d{1,20}|0x[0-9a-f]{1,16})$/i.test(text) ? BigInt(text) : undefined;
}

function parseKey(options: Options, name: string): bigint | "flow" | undefined {
  const text = options.get(name);
  if (text === undefined || text === "flow") return text;
  const key = parseUnsigned(text);
  if (key === undefined || key >> 64n) throw badOption(options, name, "Use a number of up to 64 bits, or flow.");
  return key;
}

function parseNumber(options: Options, name: string, max: number): number | undefined {
  const text = options.get(name);
  if (text === undefined) return undefined;
  const value = parseUnsigned(text);
  if (value === undefined || value > max) throw badOption(options, name, `Use a number up to ${max}.`);
  return Number(value);
}

function parseTos(options: Options, warn: Warn): number | "inherit" | undefined {
  if (options.get("tos") === "inherit") return "inherit";
  const tos = parseNumber(options, "tos", 0xff);
  if (tos === undefined || tos % 4 === 0) return tos;
  warn({ message: `tunnel option tos=${tos} has no effect`, hint: "Its two low bits, which are ECN, must be 0." });
  return undefined;
}

function parseFlag(options: Options, name: string, fallback: boolean, warn: Warn): boolean {
  const text = options.get(name);
  if (text === "true" || text === "false") return text === "true";
  if (text !== undefined) {
    warn({ message: `tunnel option ${name}=${JSON.stringify(text)} has no effect`, hint: "Use true or false." });
  }
  return fallback;
}

function parseExtensions(options: Options, warn: Warn): boolean {
  const names = options.get("exts")?.split(",") ?? [];
  for (const name of names) {
    if (name !== "gbp") warn({ message: `VXLAN extension ${JSON.stringify(name)} is not simulated` });
  }
  return names.includes("gbp");
}
