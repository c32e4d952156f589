import type { Warn } from "../../datapath/base/errors.ts";
import { formatMac } from "../../datapath/packet/address.ts";
import type { DatapathBinding, PortBinding, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import type { LogicalSwitch, PhysicalLocator, VtepDb } from "../../topology/ovsdb/schemas/vtep.ts";
import { leadingMac } from "../controller/physical/router-macs.ts";

/** The Mcast_Macs_Remote row that says where everything with no row of its own goes. */
export const UNKNOWN_DESTINATION = "unknown-dst";

export function locatorFor(db: VtepDb, ip: string): PhysicalLocator {
  const existing = db.find("Physical_Locator", "dst_ip", ip);
  return existing ?? db.insert("Physical_Locator", { dst_ip: ip, encapsulation_type: "vxlan_over_ipv4" });
}

/** A router is on every chassis, so a VTEP can reach it only through a gateway port's one chassis. */
function reachedAs(sb: SouthboundDb, port: PortBinding): PortBinding | undefined {
  if (port.type === "vtep") return undefined;
  return port.type === "patch" ? sb.find("Port_Binding", "logical_port", `cr-${port.options.get("peer")}`) : port;
}

/** The VXLAN address of the chassis behind each MAC on a datapath, and of every chassis with a port on it. */
function findRemotes(
  sb: SouthboundDb,
  datapath: DatapathBinding,
  warn: Warn,
): { macs: Map<string, string>; ips: Set<string> } {
  const macs = new Map<string, string>();
  const ips = new Set<string>();
  for (const port of sb.referrers(datapath, "Port_Binding", "datapath")) {
    const binding = reachedAs(sb, port);
    if (!binding?.chassis) continue;
    const ip = binding.chassis.encaps.find(({ type }) => type === "vxlan")?.ip;
    if (ip === undefined) {
      const message = `a VTEP cannot reach ${port.logical_port}, because ${binding.chassis.name} has no VXLAN encapsulation`;
      warn({ message, hint: "Give the chassis `encap: [geneve, vxlan]`.", source: port._source });
      continue;
    }
    ips.add(ip);
    for (const mac of binding.mac.flatMap((addresses) => leadingMac(addresses) ?? [])) macs.set(formatMac(mac), ip);
  }
  return { macs, ips };
}

function writeFloodList(db: VtepDb, logical_switch: LogicalSwitch, ips: ReadonlySet<string>): void {
  const rows = db.referrers(logical_switch, "Mcast_Macs_Remote", "logical_switch");
  const row = rows.find(({ MAC }) => MAC === UNKNOWN_DESTINATION);
  const listed = row?.locator_set?.locators ?? [];
  if (listed.length === ips.size && listed.every(({ dst_ip }) => ips.has(dst_ip))) return;
  if (row) db.delete(row);
  if (ips.size === 0) return;
  const locator_set = db.insert("Physical_Locator_Set", { locators: [...ips].map((ip) => locatorFor(db, ip)) });
  db.insert("Mcast_Macs_Remote", { MAC: UNKNOWN_DESTINATION, logical_switch, locator_set });
}

/** Makes a VTEP logical switch's remote MAC rows those of `datapath`, or removes them when it joins none. */
export function writeRemoteMacs(
  db: VtepDb,
  logical_switch: LogicalSwitch,
  sb: SouthboundDb,
  datapath: DatapathBinding | undefined,
  warn: Warn,
): void {
  const { macs, ips } = datapath
    ? findRemotes(sb, datapath, warn)
    : { macs: new Map<string, string>(), ips: new Set<string>() };
  for (const row of db.referrers(logical_switch, "Ucast_Macs_Remote", "logical_switch")) {
    if (macs.get(row.MAC) === row.locator?.dst_ip) macs.delete(row.MAC);
    else db.delete(row);
  }
  for (const [MAC, ip] of macs) db.insert("Ucast_Macs_Remote", { MAC, logical_switch, locator: locatorFor(db, ip) });
  writeFloodList(db, logical_switch, ips);
}
