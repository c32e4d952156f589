/**
 * The targets of Controller, Manager and Connection rows. Those come from scenario files and from clients, so they are
 * kept to loopback and to the server's folder unless the command line says otherwise.
 */
import { isIP } from "node:net";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { InputError } from "../../../datapath/base/errors.ts";
import { type Address, isLoopback } from "../net/address.ts";

export interface Reach {
  /** The folder that `--dir` names. */
  readonly root: string;
  /** Whether `--allow-remote` was given. */
  readonly isUnlimited: boolean;
}

export interface Target {
  readonly address: Address;
  readonly isPassive: boolean;
  readonly isSecure: boolean;
  /** It asks to listen on every address, and gets loopback alone. */
  readonly isNarrowed: boolean;
}

export const ALLOW_REMOTE_HINT = 'Give "ovnlab serve" the option --allow-remote to permit that.';

const LOOPBACK_FOR_ANY = new Map([
  ["0.0.0.0", "127.0.0.1"],
  ["::", "::1"],
]);
const HOST = String.raw`(?:\[(?<ipv6>[^\]]*)\]|(?<ipv4>[^:]*))`;
const ACTIVE = new RegExp(String.raw`^${HOST}(?::(?<port>\d*))?$`);
const PASSIVE = new RegExp(String.raw`^(?<port>\d*)(?::${HOST})?$`);

export function checkWithin(path: string, { root, isUnlimited }: Reach): string {
  const way = relative(root, path);
  if (isUnlimited || (way !== "" && way.split(sep)[0] !== ".." && !isAbsolute(way))) return path;
  throw new InputError(`${path} is outside the server's folder`, { hint: ALLOW_REMOTE_HINT });
}

/** A relative path starts in `folder`. */
export function parseTarget(text: string, defaultPort: number, folder: string, reach: Reach): Target {
  const [, passive, method, rest] = /^(p?)(tcp|ssl|unix):(.*)$/.exec(text) ?? [];
  const kind = { isPassive: passive === "p", isSecure: method === "ssl", isNarrowed: false };
  if (method === "unix") return { ...kind, address: { path: checkWithin(resolve(folder, rest), reach) } };
  const parts = method && (kind.isPassive ? PASSIVE : ACTIVE).exec(rest)?.groups;
  const host = parts ? (parts.ipv6 ?? (parts.ipv4 || (kind.isPassive ? "0.0.0.0" : ""))) : "";
  const port = parts && parts.port ? Number(parts.port) : defaultPort;
  if (!isIP(host) || port > 0xffff || (port === 0 && !kind.isPassive)) {
    throw new InputError("it is not a target", {
      hint: "Write tcp:IP[:PORT], ssl:IP[:PORT], unix:PATH, ptcp:[PORT][:IP], pssl:[PORT][:IP] or punix:PATH.",
    });
  }
  if (reach.isUnlimited || isLoopback(host)) return { ...kind, address: { host, port } };
  const loopback = kind.isPassive ? LOOPBACK_FOR_ANY.get(host) : undefined;
  if (loopback) return { ...kind, isNarrowed: true, address: { host: loopback, port } };
  throw new InputError(`${host} is beyond loopback`, { hint: ALLOW_REMOTE_HINT });
}
