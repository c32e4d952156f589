/** The commands that say behind which tunnel endpoint a MAC address is. Each has a local and a remote form. */
import type { LogicalSwitch, PhysicalLocator, VtepDb, VtepTables } from "../../ovsdb/schemas/vtep.ts";
import { readChoice } from "../arguments.ts";
import type { Commands } from "../command.ts";
import { getRow, type VtepCall } from "./lookup.ts";

type Side = "Local" | "Remote";
type Unicast = VtepTables[`Ucast_Macs_${Side}`];
type Multicast = VtepTables[`Mcast_Macs_${Side}`];

const VXLAN = "vxlan_over_ipv4";

function switchOf(call: VtepCall): LogicalSwitch {
  return getRow(call, "Logical_Switch", call.args[0]);
}

function unicasts(call: VtepCall, side: Side): readonly Unicast[] {
  return call.db.referrers(switchOf(call), `Ucast_Macs_${side}`, "logical_switch");
}

function multicasts(call: VtepCall, side: Side): readonly Multicast[] {
  return call.db.referrers(switchOf(call), `Mcast_Macs_${side}`, "logical_switch");
}

function entryOf<Entry extends Unicast | Multicast>(call: VtepCall, entries: readonly Entry[]): Entry | undefined {
  return entries.find((entry) => entry.MAC === call.args[1]);
}

/** The locator for the arguments `[ENCAP] IP`. A new one that nothing comes to use is collected. */
function locatorOf(call: VtepCall): PhysicalLocator {
  const { db, args } = call;
  const dst_ip = args[args.length - 1];
  const encapsulation_type = args.length > 3 ? readChoice(call, "the encapsulation", args[2], [VXLAN]) : VXLAN;
  return db.find("Physical_Locator", "dst_ip", dst_ip) ?? db.insert("Physical_Locator", { encapsulation_type, dst_ip });
}

function addUnicast(call: VtepCall, side: Side): void {
  const entry = entryOf(call, unicasts(call, side)) ?? call.db.insert(`Ucast_Macs_${side}`, {});
  call.db.update(entry, { MAC: call.args[1], logical_switch: switchOf(call), locator: locatorOf(call) });
}

function deleteUnicast(call: VtepCall, side: Side): void {
  const entry = entryOf(call, unicasts(call, side));
  if (entry) call.db.delete(entry);
}

/** A set of locators cannot change, so an entry gets a new one. */
function changeMulticast(call: VtepCall, side: Side, present: boolean): void {
  const { db } = call;
  const entry = entryOf(call, multicasts(call, side)) ?? db.insert(`Mcast_Macs_${side}`, {});
  const locator = locatorOf(call);
  const others = entry.locator_set?.locators.filter((other) => other !== locator) ?? [];
  const locators = present ? [...others, locator] : others;
  if (locators.length === 0) return db.delete(entry);
  const locator_set = db.insert("Physical_Locator_Set", { locators });
  db.update(entry, { MAC: call.args[1], logical_switch: switchOf(call), locator_set });
}

function clearEntries(call: VtepCall, side: Side): void {
  for (const entry of [...unicasts(call, side), ...multicasts(call, side)]) call.db.delete(entry);
}

function listEntries(call: VtepCall, side: Side): void {
  const line = (mac: string, at: PhysicalLocator): string => `  ${mac} -> ${at.encapsulation_type}/${at.dst_ip}`;
  const single = unicasts(call, side).map(({ MAC, locator }) => line(MAC, locator));
  const multiple = multicasts(call, side).flatMap(({ MAC, locator_set }) =>
    locator_set.locators.map((at) => line(MAC, at)),
  );
  const name = side.toLowerCase();
  call.printAll([`ucast-mac-${name}`, ...single.sort(), "", `mcast-mac-${name}`, ...multiple.sort(), ""]);
}

function commandsFor(side: Side): Commands<VtepDb> {
  const name = side.toLowerCase();
  const usage = "LSWITCH MAC [ENCAP] IP";
  return {
    [`add-ucast-${name}`]: { usage, run: (call) => addUnicast(call, side) },
    [`del-ucast-${name}`]: { usage: "LSWITCH MAC", run: (call) => deleteUnicast(call, side) },
    [`add-mcast-${name}`]: { usage, run: (call) => changeMulticast(call, side, true) },
    [`del-mcast-${name}`]: { usage, run: (call) => changeMulticast(call, side, false) },
    [`clear-${name}-macs`]: { usage: "LSWITCH", run: (call) => clearEntries(call, side) },
    [`list-${name}-macs`]: { usage: "LSWITCH", run: (call) => listEntries(call, side) },
  };
}

export const macCommands: Commands<VtepDb> = { ...commandsFor("Local"), ...commandsFor("Remote") };
