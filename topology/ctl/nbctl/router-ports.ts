import { formatPrefix, parseMac, parsePrefix } from "../../../datapath/packet/address.ts";
import { sameDatum } from "../../ovsdb/datum.ts";
import type { GatewayChassis, LogicalRouter, LogicalRouterPort } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readInteger, readMac, readPairs } from "../arguments.ts";
import { setColumns } from "../generic/write.ts";
import { byName, sortedBy, uuidAndName } from "../listing.ts";
import { getRow, type NbCall, type NbCommands, refuseRepeat, rowIfExists } from "./lookup.ts";
import { readPrefix } from "./prefixes.ts";
import { readEnabled } from "./switch-ports.ts";

function portOf(call: NbCall): LogicalRouterPort {
  return getRow(call, "Logical_Router_Port", call.args[0]);
}

function routerOf(call: NbCall, port: LogicalRouterPort): LogicalRouter {
  const router = call.db.find("Logical_Router", "ports", port);
  if (router) return router;
  throw call.error(`"${port.name}" is on no router`, port.name);
}

function normalNetworks(networks: readonly string[]): string[] {
  return networks.map((text) => {
    const prefix = parsePrefix(text);
    return prefix ? formatPrefix(prefix) : text;
  });
}

function checkSamePort(call: NbCall, port: LogicalRouterPort, router: LogicalRouter, networks: string[]): void {
  const exists = `a port named "${port.name}" already exists`;
  refuseRepeat(call, exists, port.name);
  const peer = call.args.find((word) => word.startsWith("peer="))?.slice("peer=".length);
  const agreements = {
    router: routerOf(call, port) === router,
    "MAC address": parseMac(port.mac) === parseMac(call.args[2]),
    network: sameDatum(normalNetworks(port.networks), normalNetworks(networks)),
    peer: port.peer === peer,
  };
  for (const [what, agrees] of Object.entries(agreements)) {
    if (!agrees) throw call.error(`${exists}, but with another ${what}`, port.name);
  }
}

function addPort(call: NbCall): void {
  const { db, args } = call;
  const router = getRow(call, "Logical_Router", args[0]);
  const [, name, mac, ...rest] = args;
  const firstSetting = rest.findIndex((word) => word.includes("="));
  const networks = firstSetting < 0 ? rest : rest.slice(0, firstSetting);
  readMac(call, mac);
  if (networks.length === 0) throw call.error("a router port needs a network", rest[0], "Write it like 10.0.0.1/24.");
  for (const network of networks) readPrefix(call, network);
  const existing = db.find("Logical_Router_Port", "name", name);
  if (existing) return checkSamePort(call, existing, router, networks);
  const port = db.insert("Logical_Router_Port", { name, mac, networks });
  setColumns(call, port, rest.slice(networks.length));
  db.add(router, "ports", port);
}

function deletePort(call: NbCall): void {
  const port = rowIfExists(call, "Logical_Router_Port", call.args[0]);
  if (!port) return;
  call.db.remove(routerOf(call, port), "ports", port);
  call.db.delete(port);
}

function setGatewayChassis(call: NbCall): void {
  const { db } = call;
  const port = portOf(call);
  const [, chassis, written = "0"] = call.args;
  const priority = readInteger(call, "the priority", written, 0, 32767);
  const name = `${port.name}-${chassis}`;
  const existing = db.find("Gateway_Chassis", "name", name);
  if (existing) db.update(existing, { priority });
  db.add(port, "gateway_chassis", existing ?? db.insert("Gateway_Chassis", { name, chassis_name: chassis, priority }));
}

function deleteGatewayChassis(call: NbCall): void {
  const port = portOf(call);
  const name = call.args[1];
  const gateway = port.gateway_chassis.find((row) => row.chassis_name === name);
  const known = port.gateway_chassis.map((row) => row.chassis_name);
  if (!gateway) throw call.unknown("gateway chassis", name, known);
  call.db.remove(port, "gateway_chassis", gateway);
  call.db.delete(gateway);
}

/** The most preferred first. */
export function gatewaysOf(port: LogicalRouterPort): GatewayChassis[] {
  return sortedBy(byName(port.gateway_chassis), (row) => -row.priority);
}

function setRedirectType(call: NbCall): void {
  const type = readChoice(call, "the type", call.args[1].toLowerCase(), ["overlay", "bridged"], call.args[1]);
  call.db.setKey(portOf(call), "options", "redirect-type", type);
}

export const routerPortCommands: NbCommands = {
  "lrp-add": { usage: "[--may-exist] ROUTER PORT MAC NETWORK... [COLUMN[:KEY]=VALUE]...", run: addPort },
  "lrp-del": { usage: "[--if-exists] PORT", run: deletePort },
  "lrp-list": {
    usage: "ROUTER",
    run: (call) => call.printAll(byName(getRow(call, "Logical_Router", call.args[0]).ports).map(uuidAndName)),
  },
  "lrp-set-enabled": {
    usage: "PORT STATE",
    run: (call) => call.db.update(portOf(call), { enabled: readEnabled(call) }),
  },
  "lrp-get-enabled": {
    usage: "PORT",
    run: (call) => call.print(portOf(call).enabled === false ? "disabled" : "enabled"),
  },
  "lrp-set-options": {
    usage: "PORT [KEY=VALUE]...",
    run: (call) => call.db.update(portOf(call), { options: readPairs(call, call.args.slice(1)) }),
  },
  "lrp-set-redirect-type": { usage: "PORT TYPE", run: setRedirectType },
  "lrp-get-redirect-type": {
    usage: "PORT",
    run: (call) => call.print(portOf(call).options.get("redirect-type") ?? "overlay"),
  },
  "lrp-set-gateway-chassis": { usage: "[--may-exist] PORT CHASSIS [PRIORITY]", run: setGatewayChassis },
  "lrp-del-gateway-chassis": { usage: "PORT CHASSIS", run: deleteGatewayChassis },
  "lrp-get-gateway-chassis": {
    usage: "PORT",
    run: (call) =>
      call.printAll(gatewaysOf(portOf(call)).map((row) => `${row.name} ${String(row.priority).padStart(5)}`)),
  },
};
