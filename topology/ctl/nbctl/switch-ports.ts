import type { LogicalSwitch, LogicalSwitchPort } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readInteger, readPairs } from "../arguments.ts";
import type { Command } from "../command.ts";
import { byName, pairLines, uuidAndName } from "../listing.ts";
import { getDhcpOptions } from "./dhcp.ts";
import { getRow, type NbCall, type NbCommands, refuseRepeat, rowIfExists } from "./lookup.ts";
import { setAddresses } from "./port-addresses.ts";

const TYPES = ["", "router", "localnet", "localport", "l2gateway", "vtep", "external", "virtual", "remote"];

function portOf(call: NbCall): LogicalSwitchPort {
  return getRow(call, "Logical_Switch_Port", call.args[0]);
}

function switchOf(call: NbCall, port: LogicalSwitchPort): LogicalSwitch {
  const owner = call.db.find("Logical_Switch", "ports", port);
  if (owner) return owner;
  throw call.error(`"${port.name}" is on no switch`, port.name);
}

function checkSamePort(call: NbCall, port: LogicalSwitchPort, owner: LogicalSwitch, tag: number | undefined): void {
  const exists = `a port named "${port.name}" already exists`;
  refuseRepeat(call, exists, port.name);
  const actual = switchOf(call, port);
  if (actual !== owner) throw call.error(`${exists}, but on switch "${actual.name}"`, port.name);
  if (port.parent_name !== call.args.at(2) || (tag !== undefined && port.tag_request !== tag)) {
    throw call.error(`${exists}, but with another parent or tag`, port.name);
  }
}

function addPort(call: NbCall): void {
  const { db, args } = call;
  const owner = getRow(call, "Logical_Switch", args[0]);
  if (args.length === 3) throw call.error("a port with a parent also needs a tag", args[2]);
  const name = args[1];
  const tag = args.length > 3 ? readInteger(call, "the tag", args[3], 0, 4095) : undefined;
  const existing = db.find("Logical_Switch_Port", "name", name);
  if (existing) return checkSamePort(call, existing, owner, tag);
  const values = tag === undefined ? { name } : { name, parent_name: args[2], tag_request: tag };
  db.add(owner, "ports", db.insert("Logical_Switch_Port", values));
}

function deletePort(call: NbCall): void {
  const port = rowIfExists(call, "Logical_Switch_Port", call.args[0]);
  if (!port) return;
  call.db.remove(switchOf(call, port), "ports", port);
  call.db.delete(port);
}

function getter(lines: (port: LogicalSwitchPort, call: NbCall) => Iterable<string>): Command<NbCall["db"]> {
  return { usage: "PORT", run: (call) => call.printAll(lines(portOf(call), call)) };
}

export function readEnabled(call: NbCall): boolean {
  return readChoice(call, "the state", call.args[1].toLowerCase(), ["enabled", "disabled"], call.args[1]) === "enabled";
}

function dhcpCommands(version: 4 | 6): NbCommands {
  const column = version === 4 ? "dhcpv4_options" : "dhcpv6_options";
  const set = (call: NbCall): void =>
    call.db.update(portOf(call), {
      [column]: call.args.length > 1 ? getDhcpOptions(call, call.args[1], version) : undefined,
    });
  return {
    [`lsp-set-dhcpv${version}-options`]: { usage: "PORT [UUID]", run: set },
    [`lsp-get-dhcpv${version}-options`]: getter(({ [column]: row }) => (row ? [`${row._uuid} (${row.cidr})`] : [])),
  };
}

export const switchPortCommands: NbCommands = {
  "lsp-add": { usage: "[--may-exist] SWITCH PORT [PARENT TAG]", run: addPort },
  "lsp-del": { usage: "[--if-exists] PORT", run: deletePort },
  "lsp-list": {
    usage: "SWITCH",
    run: (call) => call.printAll(byName(getRow(call, "Logical_Switch", call.args[0]).ports).map(uuidAndName)),
  },
  "lsp-set-addresses": { usage: "PORT [ADDRESS]...", run: setAddresses },
  "lsp-set-port-security": {
    usage: "PORT [ADDRESSES]...",
    run: (call) => call.db.update(portOf(call), { port_security: call.args.slice(1) }),
  },
  "lsp-set-enabled": {
    usage: "PORT STATE",
    run: (call) => call.db.update(portOf(call), { enabled: readEnabled(call) }),
  },
  "lsp-set-type": {
    usage: "PORT TYPE",
    run: (call) => call.db.update(portOf(call), { type: readChoice(call, "the type", call.args[1], TYPES) }),
  },
  "lsp-set-options": {
    usage: "PORT [KEY=VALUE]...",
    run: (call) => call.db.update(portOf(call), { options: readPairs(call, call.args.slice(1)) }),
  },
  "lsp-get-parent": getter(({ parent_name: parent }) => (parent === undefined ? [] : [parent])),
  "lsp-get-tag": getter(({ tag }) => (tag === undefined ? [] : [String(tag)])),
  "lsp-get-addresses": getter((port) => port.addresses.toSorted()),
  "lsp-get-port-security": getter((port) => port.port_security.toSorted()),
  "lsp-get-up": getter((port) => [port.up ? "up" : "down"]),
  "lsp-get-enabled": getter((port) => [port.enabled === false ? "disabled" : "enabled"]),
  "lsp-get-type": getter((port) => [port.type]),
  "lsp-get-options": getter((port) => pairLines(port.options)),
  "lsp-get-ls": getter((port, call) => [uuidAndName(switchOf(call, port))]),
  ...dhcpCommands(4),
  ...dhcpCommands(6),
};
