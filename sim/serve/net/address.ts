import { BlockList, connect, isIPv6, type Socket } from "node:net";
import { socketName } from "./socket-path.ts";

export type Address = { readonly path: string } | { readonly host: string; readonly port: number };

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

export function isLoopback(host: string): boolean {
  return LOOPBACK.check(host, isIPv6(host) ? "ipv6" : "ipv4");
}

/** As Open vSwitch's tools take it. */
export function formatAddress(address: Address): string {
  if ("path" in address) return `unix:${address.path}`;
  return `tcp:${isIPv6(address.host) ? `[${address.host}]` : address.host}:${address.port}`;
}

export function dial(address: Address): Promise<Socket> {
  return new Promise((resolve, reject) => {
    const socket = startDialing(address);
    socket.once("connect", () => resolve(socket)).on("error", reject);
  });
}

export function startDialing(address: Address): Socket {
  if (!("path" in address)) return connect({ ...address, noDelay: true });
  const { name, release } = socketName(address.path);
  return connect(name).once("close", release);
}

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  EACCES: "Permission denied",
  EADDRINUSE: "Address already in use",
  EADDRNOTAVAIL: "Cannot assign requested address",
  ECONNREFUSED: "Connection refused",
  ECONNRESET: "Connection reset by peer",
  EMFILE: "Too many open files",
  ENOENT: "No such file or directory",
};

/** In the words that Open vSwitch's status has, where there are such. */
export function describeError(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return SYSTEM_ERRORS[code] ?? message.trim();
}
