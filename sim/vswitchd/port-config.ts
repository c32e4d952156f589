/** Turns Port and Interface rows into a port's configuration. */
import { InputError, type Warn, type Warning } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { VlanConfig } from "../../datapath/bridge/normal/vlan.ts";
import type { PolicingConfig } from "../../datapath/bridge/policer.ts";
import type { PortConfig } from "../../datapath/bridge/port.ts";
import { parseMac } from "../../datapath/packet/address.ts";
import { EthType } from "../../datapath/packet/protocols.ts";
import { isTunnelType, parseTunnelConfig, type TunnelConfig, type TunnelType } from "../../datapath/tunnel/config.ts";
import type { Interface, Port as PortRow } from "../../topology/ovsdb/schemas/vswitch.ts";
import { INTERFACE_KEYS, PATCH_KEYS, PORT_KEYS } from "./keys.ts";
import { ignored, readSettings, type Settings, warnerFor, warnOfColumns } from "./settings.ts";

// prettier-ignore
export const INTERFACE_TYPES: readonly string[] = [
  "geneve", "gre", "internal", "lisp", "null", "patch", "stt", "system", "tap", "vxlan",
];
const PLAIN_TYPES = ["", "system", "tap", "dummy"];

/** Throws an `InputError` if the interface cannot be set up. */
export function portConfig(port: PortRow, iface: Interface, ofport: number, warn: Warn): PortConfig {
  const { name, options } = iface;
  const settings = readSettings(port, "other_config", PORT_KEYS, warn);
  readSettings(iface, "other_config", INTERFACE_KEYS, warn);
  if (port.bond_fake_iface) warnOfColumns(port, ["bond_fake_iface"], warn);
  const type = simulatedType(iface, warn);
  const tunnel = isTunnelType(type) ? tunnelConfig(type, options, warnerFor(iface, warn)) : undefined;
  const kind = tunnel ? "tunnel" : kindOf(type);
  const hasMtu = kind === "plain" || kind === "internal";
  if (!hasMtu && iface.mtu_request) warnOfColumns(iface, ["mtu_request"], warn, `has no effect on a ${kind} port`);
  return {
    name,
    ofport,
    kind,
    tunnel,
    peer: tunnel ? undefined : readPeer(iface, warn),
    vlan: vlanConfig(port, settings, warn),
    protected: port.protected,
    policing: policingConfig(iface),
    mac: readMac(iface, warn),
    mtu: hasMtu ? iface.mtu_request : undefined,
    floodsMulticast: settings["mcast-snooping-flood"],
    floodsReports: settings["mcast-snooping-flood-reports"],
  };
}

/** A Port's or an Interface's `mac` column. */
export function readMac(row: PortRow | Interface, warn: Warn): bigint | undefined {
  if (row.mac === undefined) return undefined;
  const mac = parseMac(row.mac);
  if (mac && !(mac & (1n << 40n))) return mac;
  return ignored(row, warn, `mac=${JSON.stringify(row.mac)} has no effect`, "Use a unicast MAC.");
}

function simulatedType(iface: Interface, warn: Warn): string {
  const { type } = iface;
  if (type !== "ipsec_gre" && !type.startsWith("dpdk")) return type;
  const [feature, standIn] = type === "ipsec_gre" ? ["IPsec", "gre"] : ["DPDK", "system"];
  warnerFor(iface, warn)({ message: `${feature} has no effect: type ${type} acts as type ${standIn}` });
  return standIn;
}

/** Every chassis has the same tunnel to a given peer, so those that parse without a warning are shared. */
const knownTunnels = new Map<string, TunnelConfig>();
const MOST_KNOWN_TUNNELS = 4096;

function tunnelConfig(type: TunnelType, options: Interface["options"], warn: Warn): TunnelConfig {
  let id: string = type;
  for (const [key, value] of options) id += ` ${key.length} ${value.length} ${key}${value}`;
  const known = knownTunnels.get(id);
  if (known) return known;
  const warnings: Warning[] = [];
  const config = parseTunnelConfig(type, options, (warning) => warnings.push(warning));
  warnings.forEach(warn);
  if (warnings.length === 0 && knownTunnels.size < MOST_KNOWN_TUNNELS) knownTunnels.set(id, config);
  return config;
}

function kindOf(type: string): PortConfig["kind"] {
  if (type === "internal" || type === "patch" || type === "null") return type;
  if (PLAIN_TYPES.includes(type)) return "plain";
  const hint = didYouMean(type, INTERFACE_TYPES) ?? `Leave it empty, or use one of: ${INTERFACE_TYPES.join(", ")}.`;
  throw new InputError(`type ${JSON.stringify(type)} is not simulated`, { hint });
}

function readPeer(iface: Interface, warn: Warn): string | undefined {
  if (iface.type !== "patch") return void readSettings(iface, "options", {}, warn);
  const { peer } = readSettings(iface, "options", PATCH_KEYS, warn);
  if (peer !== undefined && peer !== iface.name) return peer;
  throw new InputError("a patch port needs another as its peer", { hint: "Set options:peer=PORT." });
}

function vlanConfig(port: PortRow, settings: Settings<typeof PORT_KEYS>, report: Warn): VlanConfig | undefined {
  const { vlan_mode, tag, trunks, cvlans } = port;
  const priority = settings["priority-tags"];
  if (!vlan_mode && tag === undefined && trunks.length + cvlans.length === 0 && !priority) return undefined;
  const warn = warnerFor(port, report);
  const mode = vlan_mode ?? (tag === undefined ? "trunk" : "access");
  if (mode === "access" && trunks.length > 0) {
    warn({ message: "trunks has no effect on an access port", hint: "Set vlan_mode=native-untagged, or clear tag." });
  }
  if (mode === "trunk" && tag !== undefined) warn({ message: "tag has no effect on a trunk port" });
  if (mode !== "dot1q-tunnel" && cvlans.length > 0) warn({ message: "cvlans needs vlan_mode=dot1q-tunnel" });
  const priorityTags = priority === "true" ? "if-nonzero" : priority === "false" ? "never" : priority;
  const serviceTpid = settings["qinq-ethtype"] === "802.1q" ? EthType.vlan : EthType.serviceVlan;
  return { mode, tag, trunks: [...trunks], priorityTags, customerVlans: [...cvlans], serviceTpid };
}

function policingConfig(iface: Interface): PolicingConfig | undefined {
  const { ingress_policing_rate: rate, ingress_policing_kpkts_rate: kpktsRate } = iface;
  if (rate === 0 && kpktsRate === 0) return undefined;
  return { rate, burst: iface.ingress_policing_burst, kpktsRate, kpktsBurst: iface.ingress_policing_kpkts_burst };
}
