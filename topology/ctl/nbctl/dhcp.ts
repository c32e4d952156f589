import { type IpVersion, parsePrefix } from "../../../datapath/packet/address.ts";
import type { DhcpOptions } from "../../ovsdb/schemas/northbound.ts";
import { readPairs } from "../arguments.ts";
import { pairLines } from "../listing.ts";
import type { NbCall, NbCommands } from "./lookup.ts";
import { readPrefix } from "./prefixes.ts";

export function getDhcpOptions(call: NbCall, uuid: string, version?: IpVersion): DhcpOptions {
  const row = call.db.find("DHCP_Options", "_uuid", uuid.toLowerCase());
  if (!row) {
    const hint =
      "To do without a UUID, write: --id=@d create DHCP_Options cidr=... -- set Logical_Switch_Port PORT dhcpv4_options=@d";
    throw call.error(`no DHCP_Options row has the UUID "${uuid}"`, uuid, hint);
  }
  if (version && parsePrefix(row.cidr)?.version !== version) throw call.error(`${row.cidr} is not IPv${version}`, uuid);
  return row;
}

function create(call: NbCall): void {
  const [cidr, ...pairs] = call.args;
  readPrefix(call, cidr);
  call.db.insert("DHCP_Options", { cidr, external_ids: readPairs(call, pairs) });
}

function setOptions(call: NbCall): void {
  const [uuid, ...pairs] = call.args;
  call.db.update(getDhcpOptions(call, uuid), { options: readPairs(call, pairs) });
}

function list(call: NbCall): void {
  call.printAll(call.db.rows("DHCP_Options").map((row) => row._uuid));
}

export const dhcpCommands: NbCommands = {
  "dhcp-options-create": { usage: "CIDR [KEY=VALUE]...", run: create },
  "dhcp-options-del": { usage: "UUID", run: (call) => call.db.delete(getDhcpOptions(call, call.args[0])) },
  "dhcp-options-list": { usage: "", run: list },
  "dhcp-options-set-options": { usage: "UUID [KEY=VALUE]...", run: setOptions },
  "dhcp-options-get-options": {
    usage: "UUID",
    run: (call) => call.printAll(pairLines(getDhcpOptions(call, call.args[0]).options)),
  },
};
