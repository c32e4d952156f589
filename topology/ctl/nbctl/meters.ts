/** Meters, and the control plane protection policies that use them. */
import type { Meter } from "../../ovsdb/schemas/northbound.ts";
import { readChoice, readInteger } from "../arguments.ts";
import { byName } from "../listing.ts";
import type { DatapathTable } from "./datapaths.ts";
import { deleteOneOrAll, findRow, getRow, type NbCall, type NbCommands, refuseRepeat, rowToDelete } from "./lookup.ts";

const PROTECTED =
  "arp arp-resolve dhcpv4-opts dhcpv6-opts dns event-elb icmp4-error icmp6-error igmp " +
  "nd-na nd-ns nd-ns-resolve nd-ra-opts tcp-reset reject svc-monitor bfd";

function addMeter(call: NbCall): void {
  const { db } = call;
  const [name, action, rate, unit, burst = "0"] = call.args;
  const existing = db.find("Meter", "name", name);
  if (existing) refuseRepeat(call, `a meter named "${name}" already exists`, name);
  if (name.startsWith("__") && name.length > 2) throw call.error('names that begin with "__" are reserved', name);
  const band = db.insert("Meter_Band", {
    action: readChoice(call, "the action", action, ["drop"]),
    rate: readInteger(call, "the rate", rate, 1, 0xffff_ffff),
    burst_size: readInteger(call, "the burst", burst, 0, 0xffff_ffff),
  });
  const values = { name, unit: readChoice(call, "the unit", unit, ["kbps", "pktps"]), bands: [band] };
  const meter = existing ?? db.insert("Meter", {});
  db.update(meter, { ...values, fair: call.has("--fair") || meter.fair });
}

function describeMeter({ name, fair, unit, bands }: Meter): string[] {
  const bandLines = bands.map(({ action, rate, burst_size: burst }) => {
    const allowance = burst > 0 ? `, ${burst} ${unit === "kbps" ? "kb" : "packet"} burst` : "";
    return `  ${action}: ${rate} ${unit}${allowance}`;
  });
  return [`${name}:${fair ? " (fair)" : ""} bands:`, ...bandLines];
}

function readProtocol(call: NbCall): string {
  return readChoice(call, "the protocol", call.args[1], PROTECTED.split(" "));
}

function addProtection(call: NbCall): void {
  const [name, , meter] = call.args;
  const policy = findRow(call, "Copp", name) ?? call.db.insert("Copp", { name });
  call.db.setKey(policy, "meters", readProtocol(call), meter);
}

function deleteProtection(call: NbCall): void {
  const protocol = call.args.length > 1 ? readProtocol(call) : undefined;
  const policy = rowToDelete(call, "Copp");
  if (!policy) return;
  if (protocol === undefined) call.db.delete(policy);
  else call.db.setKey(policy, "meters", protocol, undefined);
}

function listProtection(call: NbCall): void {
  const meters = findRow(call, "Copp", call.args[0])?.meters ?? [];
  call.printAll(Array.from(meters, ([protocol, meter]) => `${protocol}: ${meter}`).sort());
}

function protect(call: NbCall, table: DatapathTable): void {
  call.db.update(getRow(call, table, call.args[1]), { copp: getRow(call, "Copp", call.args[0]) });
}

export const meterCommands: NbCommands = {
  "meter-add": { usage: "[--may-exist] [--fair] NAME ACTION RATE UNIT [BURST]", run: addMeter },
  "meter-del": { usage: "[NAME]", run: (call) => deleteOneOrAll(call, "Meter") },
  "meter-list": { usage: "", run: (call) => call.printAll(byName(call.db.rows("Meter")).flatMap(describeMeter)) },
  "copp-add": { usage: "NAME PROTOCOL METER", run: addProtection },
  "copp-del": { usage: "NAME [PROTOCOL]", run: deleteProtection },
  "copp-list": { usage: "NAME", run: listProtection },
  "ls-copp-add": { usage: "NAME SWITCH", run: (call) => protect(call, "Logical_Switch") },
  "lr-copp-add": { usage: "NAME ROUTER", run: (call) => protect(call, "Logical_Router") },
};
