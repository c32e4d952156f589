/** Turns Port and Interface rows into a port's configuration. */
import { InputError, type Warn, type Warning } from "../../datapath/base/errors.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import type { VlanConfig } from "../../datapath/bridge/normal/vlan.ts";
import type { PolicingConfig } from "../../datapath/bridge/policer.ts";
import type { PortConfig } from "../../datapath/bridge/port.ts";
import { isTunnelType, parseTunnelConfig, type TunnelConfig, type TunnelType } from "../../datapath/tunnel/config.ts";
import type { Interface, Port as PortRow } from "../../topology/ovsdb/schemas/vswitch.ts";
import { Settings, warnerFor, warnOfColumns } from "./settings.ts";

const PLAIN_TYPES = ["", "system", "tap", "dummy"];
const OTHER_TYPES = ["internal", "patch", "geneve", "vxlan", "gre", "stt"];
const INERT_PORT_COLUMNS = [
  "qos",
  "mac",
  "cvlans",
  "lacp",
  "bond_mode",
  "bond_updelay",
  "bond_downdelay",
  "bond_fake_iface",
] as const;
const INERT_INTERFACE_COLUMNS = ["mac", "mtu_request", "cfm_mpid", "lldp", "other_config"] as const;

/** Throws an `InputError` if the interface cannot be set up. */
export function portConfig(port: PortRow, iface: Interface, ofport: number, report: Warn): PortConfig {
  const warnOfPort = warnerFor(port, report);
  const warn = warnerFor(iface, report);
  warnOfColumns(port, INERT_PORT_COLUMNS, warnOfPort);
  warnOfColumns(iface, INERT_INTERFACE_COLUMNS, warn);
  if (port.interfaces.length > 1)
    warnOfPort({ message: "bonding is not simulated: each interface is a port of its own" });
  const { name, type, options } = iface;
  const tunnel = isTunnelType(type) ? tunnelConfig(type, options, warn) : undefined;
  return {
    name,
    ofport,
    kind: tunnel ? "tunnel" : kindOf(type),
    tunnel,
    peer: tunnel ? undefined : readPeer(iface, warn),
    vlan: vlanConfig(port, warnOfPort),
    protected: port.protected,
    policing: policingConfig(iface),
  };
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
  if (type === "internal" || type === "patch") return type;
  if (PLAIN_TYPES.includes(type)) return "plain";
  const hint = didYouMean(type, OTHER_TYPES) ?? `Leave it empty, or use one of: ${OTHER_TYPES.join(", ")}.`;
  throw new InputError(`type ${JSON.stringify(type)} is not simulated`, { hint });
}

function readPeer({ name, type, options }: Interface, warn: Warn): string | undefined {
  if (type !== "patch" && options.size === 0) return undefined;
  const settings = new Settings("options", options, warn);
  const peer = type === "patch" ? settings.read("peer", "a port's name", String) : undefined;
  settings.warnOfTheRest();
  if (type === "patch" && (peer === undefined || peer === name)) {
    throw new InputError("a patch port needs another as its peer", { hint: "Set options:peer=PORT." });
  }
  return peer;
}

function vlanConfig({ vlan_mode, tag, trunks, other_config }: PortRow, warn: Warn): VlanConfig | undefined {
  if (!vlan_mode && tag === undefined && trunks.length === 0 && other_config.size === 0) return undefined;
  const settings = new Settings("other_config", other_config, warn);
  const priority = settings.choice("priority-tags", ["never", "if-nonzero", "always", "true", "false"]);
  settings.warnOfTheRest();
  if (vlan_mode === "dot1q-tunnel") warn({ message: "vlan_mode=dot1q-tunnel is not simulated: it is an access port" });
  const mode = vlan_mode === "dot1q-tunnel" ? "access" : (vlan_mode ?? (tag === undefined ? "trunk" : "access"));
  if (mode === "access" && trunks.length > 0) {
    warn({ message: "trunks has no effect on an access port", hint: "Set vlan_mode=native-untagged, or clear tag." });
  }
  if (mode === "trunk" && tag !== undefined) warn({ message: "tag has no effect on a trunk port" });
  const priorityTags = priority === "true" ? "if-nonzero" : priority === "false" ? "never" : priority;
  return { mode, tag, trunks: [...trunks], priorityTags };
}

function policingConfig(iface: Interface): PolicingConfig | undefined {
  const { ingress_policing_rate: rate, ingress_policing_kpkts_rate: kpktsRate } = iface;
  if (rate === 0 && kpktsRate === 0) return undefined;
  return { rate, burst: iface.ingress_policing_burst, kpktsRate, kpktsBurst: iface.ingress_policing_kpkts_burst };
}
