import { formatIp, type IpAddress, parsePrefix, prefixContains } from "../../../datapath/packet/address.ts";
import type { DerivedKeys } from "../../ovsdb/row.ts";
import type { LogicalRouter, LogicalRouterPort, Nat } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readIp, readMac } from "../arguments.ts";
import { padded } from "../listing.ts";
import { getRow, type NbCall, type NbCommands, refuseAbsence, refuseRepeat } from "./lookup.ts";
import { normalPrefix, normalText, readPrefix } from "./prefixes.ts";

const NAT_ADDRESSES: DerivedKeys<Nat> = {
  columns: ["type", "external_ip", "logical_ip"],
  keysOf: (nat) => [nat.external_ip, nat.logical_ip].map((address) => `${nat.type} ${normalText(address)}`),
};

function readType(call: NbCall): Nat["type"] {
  return readChoice(call, "the type", call.args[1], ["dnat", "snat", "dnat_and_snat"]);
}

/** The address that tells a rule from the others of its type. */
function keyOf({ type, logical_ip, external_ip }: Pick<Nat, "type" | "logical_ip" | "external_ip">): string {
  return normalText(type === "snat" ? logical_ip : external_ip);
}

function rulesWith(call: NbCall, router: LogicalRouter, type: string, address: string): Nat[] {
  return call.db.findAmong(router.nat, NAT_ADDRESSES, `${type} ${address}`);
}

function isGateway(port: LogicalRouterPort): boolean {
  return port.gateway_chassis.length > 0 || port.ha_chassis_group !== undefined;
}

function isOnLink(port: LogicalRouterPort, address: IpAddress): boolean {
  return port.networks.map(parsePrefix).some((network) => network && prefixContains(network, address));
}

function readGatewayPort(call: NbCall, router: LogicalRouter, external: IpAddress): LogicalRouterPort | undefined {
  const name = call.option("--gateway-port");
  const gateways = router.ports.filter(isGateway);
  if (name !== undefined) {
    const port = getRow(call, "Logical_Router_Port", name);
    if (gateways.includes(port)) return port;
    throw call.error(`"${name}" is not a distributed gateway port of "${router.name}"`, "--gateway-port");
  }
  if (gateways.length > 1 && !gateways.some((port) => isOnLink(port, external))) {
    const message = `"${router.name}" has several gateway ports, and the external address is on the link of none`;
    throw call.error(message, call.args[2], "Choose one with --gateway-port.");
  }
  return undefined;
}

/** Which of a router's gateway ports a rule applies on, when there is a choice. */
function placeOf(router: LogicalRouter, nat: Pick<Nat, "gateway_port" | "external_ip">): LogicalRouterPort | undefined {
  const gateways = router.ports.filter(isGateway);
  if (gateways.length < 2) return undefined;
  const external = parsePrefix(nat.external_ip);
  return nat.gateway_port ?? gateways.find((port) => external && isOnLink(port, external));
}

function readPortRange(call: NbCall, word: string): string {
  const [, low, high] = /^(\d+)(?:-(\d+))?$/.exec(word) ?? [];
  const valid = Number(low) > 0 && Number(high ?? low) <= 65535 && (high === undefined || Number(high) > Number(low));
  if (valid) return word;
  throw call.error(`"${word}" is not a range of ports`, word, "Write it like 1024-2047, within 1 to 65535.");
}

/** The arguments after the two addresses. */
function readPlacement(call: NbCall, type: string): Pick<Nat, "logical_port" | "external_mac" | "external_port_range"> {
  const rest = call.args.slice(4);
  const last = call.has("--portrange") ? rest.pop() : undefined;
  if (call.has("--portrange") && last === undefined) call.warn("--portrange has no effect without a range");
  const range = last === undefined ? "" : readPortRange(call, last);
  const [port, mac] = rest;
  if (rest.length > 0) {
    if (rest.length !== 2) throw call.error("give both a logical port and an external MAC, or use --portrange", port);
    if (type !== "dnat_and_snat") throw call.error("only dnat_and_snat takes a logical port and an external MAC", port);
    getRow(call, "Logical_Switch_Port", port);
    readMac(call, mac);
  }
  return { logical_port: port, external_mac: mac, external_port_range: range };
}

function readAddresses(call: NbCall, type: string): { external: IpAddress; logical_ip: string } {
  const word = call.args[3];
  const external = readIp(call, call.args[2]);
  if (type !== "snat") readIp(call, word);
  const logical = readPrefix(call, word);
  if (logical.version !== external.version)
    throw call.error(`this must be IPv${external.version}, like the external address`, word);
  return { external, logical_ip: normalPrefix(logical) };
}

function refuseStatelessSharing(call: NbCall, router: LogicalRouter, type: string, external: string): void {
  if (type === "dnat_and_snat" && !call.has("--stateless")) return;
  const others = type === "dnat_and_snat" ? ["snat", "dnat"] : ["dnat_and_snat"];
  const sharers = others.flatMap((other) => rulesWith(call, router, other, external));
  const clashes = (nat: Nat): boolean =>
    normalText(nat.external_ip) === external && (type === "dnat_and_snat" || nat.options.get("stateless") === "true");
  if (sharers.some(clashes)) throw call.error("a stateless rule cannot share its external address", call.args[2]);
}

function addNat(call: NbCall): void {
  const { db, args } = call;
  const router = getRow(call, "Logical_Router", args[0]);
  const type = readType(call);
  const { external, logical_ip } = readAddresses(call, type);
  const external_ip = formatIp(external);
  const placement = readPlacement(call, type);
  const stateless = call.has("--stateless");
  if (stateless && type !== "dnat_and_snat") throw call.error("only dnat_and_snat can be stateless", "--stateless");
  if (call.has("--add-route") && type === "snat") throw call.error("snat cannot have --add-route", "--add-route");
  const gateway_port = readGatewayPort(call, router, external);
  const key = keyOf({ type, logical_ip, external_ip });
  const rival = rulesWith(call, router, type, key).find(
    (nat) => keyOf(nat) === key && placeOf(router, nat) === placeOf(router, { gateway_port, external_ip }),
  );
  if (rival) {
    const message = `"${router.name}" already has a ${type} rule for ${key}`;
    const word = args[type === "snat" ? 3 : 2];
    if (normalText(rival.external_ip) !== external_ip || normalText(rival.logical_ip) !== logical_ip)
      throw call.error(message, word);
    refuseRepeat(call, message, word);
    return db.update(rival, { logical_port: placement.logical_port, external_mac: placement.external_mac });
  }
  refuseStatelessSharing(call, router, type, external_ip);
  const options = new Map([["stateless", String(stateless)]]);
  if (call.has("--add-route")) options.set("add_route", "true");
  const values = { type, external_ip: args[2], logical_ip, gateway_port, options, ...placement };
  db.add(router, "nat", db.insert("NAT", values));
}

function deleteNat(call: NbCall): void {
  const router = getRow(call, "Logical_Router", call.args[0]);
  const type = call.args.length > 1 ? readType(call) : undefined;
  const selectors = call.args.slice(2);
  const byAddress = selectors.length === 2 || (selectors.length === 1 && parsePrefix(selectors[0]) !== undefined);
  const key = byAddress ? normalPrefix(readPrefix(call, selectors.shift() as string)) : undefined;
  const gateway = selectors.length > 0 ? getRow(call, "Logical_Router_Port", selectors[0]) : undefined;
  const isDoomed = (nat: Nat): boolean =>
    (!type || nat.type === type) && (!key || keyOf(nat) === key) && (!gateway || nat.gateway_port === gateway);
  const doomed = (type && key ? rulesWith(call, router, type, key) : router.nat).filter(isDoomed);
  if (key && doomed.length === 0) {
    if (gateway) refuseAbsence(call, "no rule matches", call.args[2]);
    else if (!call.has("--if-exists")) call.warn("no rule matches, so none is deleted", call.args[2]);
  }
  call.db.removeAll(router, "nat", doomed);
}

function updateExternalIps(call: NbCall): void {
  const [name, , address, setName] = call.args;
  const router = getRow(call, "Logical_Router", name);
  const type = readType(call);
  const addresses = getRow(call, "Address_Set", setName);
  const key = normalPrefix(readPrefix(call, address));
  const nat = rulesWith(call, router, type, key).find((rule) => keyOf(rule) === key);
  if (!nat) throw call.error(`"${router.name}" has no ${type} rule for ${key}`, address);
  call.db.update(nat, call.has("--is-exempted") ? { exempted_ext_ips: addresses } : { allowed_ext_ips: addresses });
}

const WIDTHS = [-17, -22, -19, -17, -20, -21];
const HEADINGS = ["TYPE", "GATEWAY_PORT", "EXTERNAL_IP", "EXTERNAL_PORT", "LOGICAL_IP", "EXTERNAL_MAC", "LOGICAL_PORT"];

/** Long cells are cut, as OVN cuts them, to keep four spaces between columns. */
function tableRow(cells: readonly string[]): string {
  const fit = (cell: string, index: number): string =>
    index < cells.length - 1 ? cell.slice(0, -WIDTHS[index] - 4) : cell;
  return padded(WIDTHS.slice(0, cells.length - 1), cells.map(fit));
}

function cellsOf(nat: Nat): string[] {
  const cells = [nat.type, nat.gateway_port?.name ?? "", nat.external_ip, nat.external_port_range, nat.logical_ip];
  return nat.external_mac && nat.logical_port ? [...cells, nat.external_mac, nat.logical_port] : cells;
}

function listNat(call: NbCall): void {
  const lines = getRow(call, "Logical_Router", call.args[0]).nat.map((nat) => tableRow(cellsOf(nat)));
  if (lines.length > 0) call.printAll([tableRow(HEADINGS), ...lines.sort()]);
}

export const natCommands: NbCommands = {
  "lr-nat-add": {
    usage:
      "[--may-exist] [--stateless] [--portrange] [--add-route] [--gateway-port=PORT] " +
      "ROUTER TYPE EXTERNAL_IP LOGICAL_IP [LOGICAL_PORT EXTERNAL_MAC] [PORT_RANGE]",
    run: addNat,
  },
  "lr-nat-del": { usage: "[--if-exists] ROUTER [TYPE [IP] [GATEWAY_PORT]]", run: deleteNat },
  "lr-nat-update-ext-ip": { usage: "[--is-exempted] ROUTER TYPE IP ADDRESS_SET", run: updateExternalIps },
  "lr-nat-list": { usage: "ROUTER", run: listNat },
};
