import { formatIp, type IpVersion, parseIp } from "../../../datapath/packet/address.ts";
import type { LoadBalancer } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, refuseTogether } from "../arguments.ts";
import { byName, padded } from "../listing.ts";
import type { DatapathTable } from "./datapaths.ts";
import { findRow, getRow, type NbCall, type NbCommands, refuseAbsence, refuseRepeat, rowToDelete } from "./lookup.ts";

interface Endpoint {
  readonly version: IpVersion;
  readonly hasPort: boolean;
  readonly text: string;
}

const ENDPOINT = /^(?:\[([^\]]+)\]|([^:]+))(?::(\d*))?$/;
const FLAGS = ["reject", "event", "add-route", "template"];

function parseEndpoint(text: string): Endpoint | undefined {
  const parts = ENDPOINT.exec(text);
  const address = parseIp(parts ? (parts[1] ?? parts[2]) : text);
  const port = Number(parts?.[3] ?? 0);
  if (!address || port > 65535) return undefined;
  const { version } = address;
  const host = formatIp(address);
  return {
    version,
    hasPort: port > 0,
    text: port === 0 ? host : version === 6 ? `[${host}]:${port}` : `${host}:${port}`,
  };
}

function readEndpoint(call: NbCall, text: string, word: string): Endpoint {
  const endpoint = parseEndpoint(text);
  if (endpoint) return endpoint;
  throw call.error(`"${text}" is not an address or an address and port`, word, "Write 10.0.0.1:80 or [fd00::1]:80.");
}

function readMapping(call: NbCall): [vip: string, backends: string] {
  const [, vipWord, backendsWord, protocol] = call.args;
  if (call.has("--template")) return [vipWord, backendsWord];
  const vip = readEndpoint(call, vipWord, vipWord);
  if (protocol !== undefined && !vip.hasPort) throw call.error("a VIP with no port takes no protocol", protocol);
  const listed = backendsWord.split(",").filter((text) => text !== "");
  const backends = listed.map((text) => {
    const backend = readEndpoint(call, text, backendsWord);
    if (backend.version !== vip.version)
      throw call.error(`${text} is not IPv${vip.version}, but the VIP is`, backendsWord);
    if (backend.hasPort !== vip.hasPort)
      throw call.error(`${text} must have a port if and only if the VIP does`, backendsWord);
    return backend.text;
  });
  return [vip.text, backends.join(",")];
}

function readOptions(call: NbCall): Map<string, string> {
  const flags = FLAGS.filter((flag) => call.has(`--${flag}`));
  const options = new Map(flags.map((flag) => [flag.replace("-", "_"), "true"]));
  const family = readChoice(call, "the address family", call.args.at(4) ?? "ipv4", ["ipv4", "ipv6"]);
  return call.has("--template") ? options.set("address-family", family) : options;
}

function addLoadBalancer(call: NbCall): void {
  const { db, args } = call;
  refuseTogether(call, "--reject", "--event");
  const protocol = args.length > 3 ? readChoice(call, "the protocol", args[3], ["tcp", "udp", "sctp"]) : undefined;
  const [vip, backends] = readMapping(call);
  const options = readOptions(call);
  const existing = call.has("--add-duplicate") ? undefined : findRow(call, "Load_Balancer", args[0]);
  if (!existing) {
    db.insert("Load_Balancer", {
      name: args[0],
      protocol: protocol ?? "tcp",
      vips: new Map([[vip, backends]]),
      options,
    });
    return;
  }
  if (existing.vips.has(vip)) refuseRepeat(call, `"${existing.name}" already has the VIP ${vip}`, args[1]);
  if (Array.from(options).some(([key, value]) => existing.options.get(key) !== value)) {
    call.warn("options apply only to a new load balancer", args[0], "Use set to change its options column.");
  }
  db.setKey(existing, "vips", vip, backends);
  if (protocol) db.update(existing, { protocol });
}

function deleteLoadBalancer(call: NbCall): void {
  const [name, vip] = call.args;
  const balancer = rowToDelete(call, "Load_Balancer");
  if (!balancer) return;
  if (vip !== undefined) {
    if (!balancer.vips.has(vip)) return refuseAbsence(call, `"${name}" has no VIP ${vip}`, vip);
    call.db.setKey(balancer, "vips", vip, undefined);
  }
  if (vip === undefined || balancer.vips.size === 0) call.db.delete(balancer);
}

function printBalancers(call: NbCall, balancers: readonly LoadBalancer[]): void {
  const rows = byName(balancers).flatMap(({ _uuid, name, protocol = "tcp", vips, options }) =>
    Array.from(vips.keys())
      .sort()
      .map((vip, index) => {
        const shown = options.get("template") === "true" || parseEndpoint(vip)?.hasPort ? protocol : "";
        return [index > 0 ? "" : _uuid, index > 0 ? "" : name.slice(0, 16), shown, vip, vips.get(vip) as string];
      }),
  );
  if (rows.length === 0) return;
  const widths = [-40, -20, -11, -rows.reduce((width, row) => Math.max(width, row[3].length), 0) - 4];
  call.printAll([["UUID", "LB", "PROTO", "VIP", "IPs"], ...rows].map((row) => padded(widths, row)));
}

function listLoadBalancers(call: NbCall): void {
  const [name] = call.args;
  const isNamed = (row: LoadBalancer): boolean => name === undefined || row.name === name || row._uuid === name;
  printBalancers(call, call.db.rows("Load_Balancer").filter(isNamed));
}

function attach(call: NbCall, table: DatapathTable): void {
  const owner = getRow(call, table, call.args[0]);
  const balancer = getRow(call, "Load_Balancer", call.args[1]);
  if (owner.load_balancer.includes(balancer)) refuseRepeat(call, `"${owner.name}" already has it`, call.args[1]);
  call.db.add(owner, "load_balancer", balancer);
}

function detach(call: NbCall, table: DatapathTable): void {
  const owner = getRow(call, table, call.args[0]);
  if (call.args.length === 1) return call.db.update(owner, { load_balancer: [] });
  const balancer = getRow(call, "Load_Balancer", call.args[1]);
  if (!owner.load_balancer.includes(balancer)) refuseAbsence(call, `"${owner.name}" does not have it`, call.args[1]);
  call.db.remove(owner, "load_balancer", balancer);
}

function listAttached(call: NbCall, table: DatapathTable): void {
  const owner = getRow(call, table, call.args[0]);
  printBalancers(call, [...owner.load_balancer, ...owner.load_balancer_group.flatMap((group) => group.load_balancer)]);
}

function attachmentCommands(prefix: string, table: DatapathTable, noun: string): NbCommands {
  return {
    [`${prefix}-lb-add`]: { usage: `[--may-exist] ${noun} LB`, run: (call) => attach(call, table) },
    [`${prefix}-lb-del`]: { usage: `[--if-exists] ${noun} [LB]`, run: (call) => detach(call, table) },
    [`${prefix}-lb-list`]: { usage: noun, run: (call) => listAttached(call, table) },
  };
}

export const loadBalancerCommands: NbCommands = {
  "lb-add": {
    usage:
      "[--may-exist] [--add-duplicate] [--reject] [--event] [--add-route] [--template] " +
      "LB VIP[:PORT] BACKENDS [PROTOCOL [FAMILY]]",
    run: addLoadBalancer,
  },
  "lb-del": { usage: "[--if-exists] LB [VIP]", run: deleteLoadBalancer },
  "lb-list": { usage: "[LB]", run: listLoadBalancers },
  ...attachmentCommands("ls", "Logical_Switch", "SWITCH"),
  ...attachmentCommands("lr", "Logical_Router", "ROUTER"),
};
