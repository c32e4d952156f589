import type { DerivedKeys } from "../../ovsdb/row.ts";
import type { StaticMacBinding } from "../../ovsdb/schemas/northbound.ts";
import { readIpText, readMac } from "../arguments.ts";
import { padded } from "../listing.ts";
import { getRow, type NbCall, type NbCommands, refuseAbsence, refuseRepeat } from "./lookup.ts";
import { normalText } from "./prefixes.ts";

const PORT_AND_IP: DerivedKeys<StaticMacBinding> = {
  columns: ["logical_port", "ip"],
  keysOf: ({ logical_port, ip }) => [`${normalText(ip)} ${logical_port}`],
};

function findBinding(call: NbCall): StaticMacBinding | undefined {
  const [port, written] = call.args;
  getRow(call, "Logical_Router_Port", port);
  const ip = readIpText(call, written);
  return call.db.findBy("Static_MAC_Binding", PORT_AND_IP, `${ip} ${port}`).at(0);
}

function addBinding(call: NbCall): void {
  const [logical_port, ip, mac] = call.args;
  const existing = findBinding(call);
  readMac(call, mac);
  if (existing) refuseRepeat(call, `"${logical_port}" already has a binding for ${ip}`, ip);
  call.db.update(existing ?? call.db.insert("Static_MAC_Binding", { logical_port, ip: normalText(ip) }), { mac });
}

function deleteBinding(call: NbCall): void {
  const binding = findBinding(call);
  if (binding) call.db.delete(binding);
  else refuseAbsence(call, `"${call.args[0]}" has no binding for ${call.args[1]}`, call.args[1]);
}

function listBindings(call: NbCall): void {
  const line = (...cells: string[]): string => padded([-25, -25], cells);
  const lines = call.db.rows("Static_MAC_Binding").map(({ logical_port, ip, mac }) => line(logical_port, ip, mac));
  if (lines.length > 0) call.printAll([line("LOGICAL_PORT", "IP", "MAC"), ...lines.sort()]);
}

export const macBindingCommands: NbCommands = {
  "static-mac-binding-add": { usage: "[--may-exist] PORT IP MAC", run: addBinding },
  "static-mac-binding-del": { usage: "[--if-exists] PORT IP", run: deleteBinding },
  "static-mac-binding-list": { usage: "", run: listBindings },
};
