/** Applies the Open_vSwitch and Bridge rows, apart from their ports. */
import type { Warn } from "../../datapath/base/errors.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import { DEFAULT_FLOW_LIMIT, DEFAULT_MAX_IDLE } from "../../datapath/bridge/execute/cache.ts";
import { DEFAULT_NORMAL_CONFIG } from "../../datapath/bridge/normal/config.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { Bridge as BridgeRow, OpenVswitch } from "../../topology/ovsdb/schemas/vswitch.ts";
import { Settings, warnerFor, warnOfColumns } from "./settings.ts";

const LARGEST = 2 ** 31 - 1;

export function configureSwitch({ cache }: Switch, row: OpenVswitch, report: Warn): void {
  const warn = warnerFor(row, report);
  const settings = new Settings("other_config", row.other_config, warn);
  cache.flowLimit = settings.integer("flow-limit", 0, LARGEST) ?? DEFAULT_FLOW_LIMIT;
  cache.maxIdle = settings.integer("max-idle", 500, LARGEST) ?? DEFAULT_MAX_IDLE;
  settings.warnOfTheRest();
  warnOfColumns(row, ["manager_options", "ssl", "datapaths"], warn);
}

export function configureBridge(bridge: Bridge, row: BridgeRow, report: Warn): void {
  const warn = warnerFor(row, report);
  const settings = new Settings("other_config", row.other_config, warn);
  bridge.failMode = row.fail_mode ?? "standalone";
  bridge.normalConfig = {
    macAgingTime: settings.integer("mac-aging-time", 15, 3600) ?? DEFAULT_NORMAL_CONFIG.macAgingTime,
    macTableSize: settings.integer("mac-table-size", 10, 1_000_000) ?? DEFAULT_NORMAL_CONFIG.macTableSize,
    floodVlans: [...row.flood_vlans],
    forwardBpdu: settings.flag("forward-bpdu"),
  };
  // There is no in-band control, so turning it off asks for what already holds.
  settings.read("disable-in-band", "true", (text) => text === "true" || undefined);
  settings.warnOfTheRest();
  bridge.tableNames = readTableNames(row, report);
  // prettier-ignore
  warnOfColumns(row, [
    "controller", "stp_enable", "rstp_enable", "mcast_snooping_enable", "mirrors", "netflow", "sflow", "ipfix",
    "auto_attach",
  ], warn);
}

function readTableNames(row: BridgeRow, warn: Warn): Map<number, string> {
  const names = new Map<number, string>();
  for (const [number, table] of row.flow_tables) {
    if (table.name !== undefined) names.set(number, table.name);
    warnOfColumns(table, ["flow_limit", "overflow_policy", "groups", "prefixes"], warnerFor(table, warn));
  }
  return names;
}
