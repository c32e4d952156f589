/** A Port row that is a bond, or runs LACP, or both. */
import type { Warn } from "../../datapath/base/errors.ts";
import { Bond, type BondConfig } from "../../datapath/bond/bond.ts";
import { Lacp, type LacpConfig } from "../../datapath/bond/lacp.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { Interface, Port as PortRow } from "../../topology/ovsdb/schemas/vswitch.ts";
import { INTERFACE_KEYS, PORT_KEYS } from "./keys.ts";
import { readSettings, type Settings, warnerFor } from "./settings.ts";

type PortSettings = Settings<typeof PORT_KEYS>;

const SHORTEST_REBALANCE = 1000;
const DEFAULT_MIIMON = 200;

function runsLacp({ lacp }: PortRow): boolean {
  return lacp === "active" || lacp === "passive";
}

export function isAggregate(row: PortRow): boolean {
  return !row._deleted && (row.interfaces.length > 1 || runsLacp(row));
}

export class Aggregate {
  readonly row: PortRow;
  bond: Bond | undefined = undefined;
  lacp: Lacp | undefined = undefined;

  constructor(row: PortRow) {
    this.row = row;
  }

  /** It stops what the row no longer asks for. */
  configure(target: Switch, warn: Warn): void {
    const { row } = this;
    const settings = readSettings(row, "other_config", PORT_KEYS, warn);
    const members = (row._deleted ? [] : row.interfaces)
      .flatMap((iface) => ({ iface, port: target.portNamed(iface.name) }))
      .filter((member): member is { iface: Interface; port: Port } => member.port !== undefined)
      .sort((a, b) => (a.iface.name < b.iface.name ? -1 : 1));
    const ports = members.map(({ port }) => port);
    const config = bondConfig(row, settings);
    if (ports.length < 2 || this.bond?.bridge !== ports[0].bridge) {
      this.bond?.configure(config, []);
      this.bond = ports.length < 2 ? undefined : new Bond(row.name, ports[0].bridge, config);
    }
    if (runsLacp(row) && ports.length > 0) {
      const lacp = lacpConfig(row, settings, members, warn);
      this.lacp ??= new Lacp(lacp, target.clock, (status) => this.bond?.setLacpStatus(status));
      this.lacp.configure(lacp);
    } else if (this.lacp) {
      this.lacp.configure({ ...this.lacp.config, members: [] });
      this.lacp = undefined;
    }
    this.bond?.configure(config, ports);
    this.bond?.setLacpStatus(this.lacp?.status ?? "off");
    if (this.bond && config.mode === "balance-tcp" && !this.lacp) {
      warnerFor(row, warn)({ message: "balance-tcp carries nothing without LACP", hint: "Set lacp=active." });
    }
  }
}

function bondConfig(row: PortRow, settings: PortSettings): BondConfig {
  const rebalance = settings["bond-rebalance-interval"] ?? 10_000;
  return {
    mode: row.bond_mode ?? "active-backup",
    upDelay: row.bond_updelay,
    downDelay: row.bond_downdelay,
    pollInterval: settings["bond-detect-mode"] === "miimon" ? (settings["bond-miimon-interval"] ?? DEFAULT_MIIMON) : 0,
    hashBasis: settings["bond-hash-basis"] ?? 0,
    rebalanceInterval: rebalance && Math.max(rebalance, SHORTEST_REBALANCE),
    fallsBack: settings["lacp-fallback-ab"] ?? false,
    primary: settings["bond-primary"],
    allMembersActive: settings["all-members-active"] ?? false,
  };
}

function lacpConfig(
  row: PortRow,
  settings: PortSettings,
  members: readonly { iface: Interface; port: Port }[],
  warn: Warn,
): LacpConfig {
  const own = members.map(({ iface, port }) => ({
    port,
    ...readSettings(iface, "other_config", INTERFACE_KEYS, warn),
  }));
  const commonKey = own[0]["lacp-aggregation-key"] ?? own[0]["lacp-port-id"] ?? own[0].port.ofport;
  return {
    isActive: row.lacp === "active",
    isFast: settings["lacp-time"] === "fast",
    system: settings["lacp-system-id"] ?? own[0].port.bridge.mac,
    systemPriority: settings["lacp-system-priority"] ?? (members.length > 1 ? 0xfffe : 0xffff),
    fallsBack: settings["lacp-fallback-ab"] ?? false,
    members: own.map((each) => ({
      port: each.port,
      id: each["lacp-port-id"] ?? each.port.ofport,
      priority: each["lacp-port-priority"] ?? 0xffff,
      key: each["lacp-aggregation-key"] ?? commonKey,
    })),
  };
}
