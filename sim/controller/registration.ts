import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { Chassis, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Settings } from "./settings.ts";

/** Settings that other chassis and northd need to see. */
const PUBLISHED_SETTINGS = ["ovn-bridge-mappings", "ovn-chassis-mac-mappings", "ovn-cms-options"];
const FEATURES = ["ct-no-masked-label", "mac-binding-timestamp", "ovn-ct-lb-related", "port-up-notif"];

function writeChassis(sb: SouthboundDb, name: string, settings: Settings): Chassis {
  const { externalIds, encapTypes, encapIps } = settings;
  const existing = sb.find("Chassis", "name", name);
  const options = new Map([["csum", externalIds.get("ovn-encap-csum") ?? "true"]]);
  const encaps = encapIps.flatMap((ip) =>
    encapTypes.map((type) => {
      const encap = existing?.encaps.find((row) => row.ip === ip && row.type === type);
      if (encap) sb.update(encap, { options });
      return encap ?? sb.insert("Encap", { type, ip, chassis_name: name, options });
    }),
  );
  const columns = {
    name,
    hostname: settings.hostname ?? name,
    encaps,
    transport_zones: settings.transportZones,
    other_config: new Map([
      ...PUBLISHED_SETTINGS.map((key) => [key, externalIds.get(key) ?? ""] as const),
      ...FEATURES.map((key) => [key, "true"] as const),
    ]),
  };
  if (existing) sb.update(existing, columns);
  const chassis = existing ?? sb.insert("Chassis", columns);
  const status = sb.find("Chassis_Private", "name", name);
  if (status) sb.update(status, { chassis });
  else sb.insert("Chassis_Private", { name, chassis });
  return chassis;
}

/** Makes the chassis's southbound rows say what its settings do. Settings that are refused leave the rows alone. */
export function register(sb: SouthboundDb, name: string, settings: Settings, warn: Warn): Chassis | undefined {
  try {
    return sb.transact(() => writeChassis(sb, name, settings));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn({
      message: `chassis ${name} cannot register: ${error.message}`,
      hint: "Check external_ids:ovn-encap-type and ovn-encap-ip in its Open_vSwitch row.",
    });
    return sb.find("Chassis", "name", name);
  }
}

export function unregister(sb: SouthboundDb, name: string): void {
  sb.transact(() => {
    for (const row of [sb.find("Chassis_Private", "name", name), sb.find("Chassis", "name", name)]) {
      if (row) sb.delete(row);
    }
  });
}

/** Reports that the chassis has caught up with the configuration. */
export function reportProgress(sb: SouthboundDb, name: string, now: number): void {
  const wanted = sb.first("SB_Global")?.nb_cfg ?? 0;
  const status = sb.find("Chassis_Private", "name", name);
  if (status && status.nb_cfg !== wanted) {
    sb.transact(() => sb.update(status, { nb_cfg: wanted, nb_cfg_timestamp: Math.floor(now) }));
  }
}
