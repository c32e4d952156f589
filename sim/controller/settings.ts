import type { VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { parseMac } from "../../datapath/packet/address.ts";

export const DEFAULT_INTEGRATION_BRIDGE = "br-int";

/** What the Open_vSwitch row's external_ids tell the controller. */
export interface Settings {
  readonly externalIds: ReadonlyMap<string, string>;
  readonly hostname: string | undefined;
  readonly bridge: string;
  readonly encapTypes: readonly string[];
  readonly encapIps: readonly string[];
  readonly transportZones: readonly string[];
  /** The bridge that reaches each physical network. */
  readonly bridgeMappings: ReadonlyMap<string, string>;
}

function list(text: string | undefined): string[] {
  return text ? text.split(",").flatMap((item) => item.trim() || []) : [];
}

/** Reads `KEY:VALUE,KEY:VALUE`. A value may hold colons. */
function pairs(text: string | undefined): Map<string, string> {
  const entries = list(text).filter((item) => item.includes(":"));
  return new Map(entries.map((item) => [item.slice(0, item.indexOf(":")), item.slice(item.indexOf(":") + 1)]));
}

export function readSettings(db: VswitchDb): Settings {
  const externalIds = db.first("Open_vSwitch")?.external_ids ?? new Map<string, string>();
  return {
    externalIds,
    hostname: externalIds.get("hostname"),
    bridge: externalIds.get("ovn-bridge") ?? DEFAULT_INTEGRATION_BRIDGE,
    encapTypes: list(externalIds.get("ovn-encap-type")),
    encapIps: list(externalIds.get("ovn-encap-ip")),
    transportZones: list(externalIds.get("ovn-transport-zones")),
    bridgeMappings: pairs(externalIds.get("ovn-bridge-mappings")),
  };
}

/** The MAC that stands in for router ports when a chassis sends to a physical network. */
export function chassisMac(config: ReadonlyMap<string, string>, network: string): bigint | undefined {
  return parseMac(pairs(config.get("ovn-chassis-mac-mappings")).get(network) ?? "");
}
