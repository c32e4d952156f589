/** Applies the Open_vSwitch, Bridge and Flow_Table rows, apart from what depends on a bridge's ports. */
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import { DEFAULT_FLOW_LIMIT, DEFAULT_MAX_IDLE } from "../../datapath/bridge/execute/cache.ts";
import { DEFAULT_NORMAL_CONFIG } from "../../datapath/bridge/normal/config.ts";
import { Snooping } from "../../datapath/bridge/normal/snooping.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { TableLimit } from "../../datapath/bridge/tables/table-limits.ts";
import type { Subfield } from "../../datapath/openflow/field.ts";
import { parseSubfield } from "../../datapath/openflow/names.ts";
import { wholeText } from "../../datapath/openflow/syntax.ts";
import type {
  Bridge as BridgeRow,
  FlowTable,
  OpenVswitch,
  Port as PortRow,
} from "../../topology/ovsdb/schemas/vswitch.ts";
import { applyFailMode } from "./fail-mode.ts";
import { BRIDGE_KEYS, SWITCH_KEYS } from "./keys.ts";
import { readMac } from "./port-config.ts";
import { readSettings, type Settings, warnerFor, warnOfColumns } from "./settings.ts";

export type BridgeSettings = Settings<typeof BRIDGE_KEYS>;

const LOCALLY_ADMINISTERED = 0x0200_0000_0000n;
const IN_BAND_COLUMNS = ["connection_mode", "local_ip", "local_netmask", "local_gateway"] as const;
const ONLY_WHEN_SERVED = 'has effect only under "ovnlab serve"';

/** As in Open vSwitch, flow-restore-wait counts only if it is set when the daemon starts. */
export function configureSwitch(target: Switch, row: OpenVswitch, warn: Warn): void {
  const settings = readSettings(row, "other_config", SWITCH_KEYS, warn);
  target.cache.flowLimit = settings["flow-limit"] ?? DEFAULT_FLOW_LIMIT;
  target.cache.maxIdle = settings["max-idle"] ?? DEFAULT_MAX_IDLE;
  if (target.awaitsFlows) target.invalidate();
  target.awaitsFlows &&= settings["flow-restore-wait"] ?? false;
  warnOfColumns(row, ["manager_options", "ssl"], warn, ONLY_WHEN_SERVED);
  warnOfColumns(row, ["datapaths"], warn);
  for (const manager of row.manager_options) warnOfColumns(manager, ["connection_mode"], warn);
}

export function configureBridge(bridge: Bridge, row: BridgeRow, warn: Warn): void {
  const settings = readSettings(row, "other_config", BRIDGE_KEYS, warn);
  const rstpAging = row.rstp_enable ? settings["rstp-ageing-time"] : undefined;
  applyFailMode(bridge, row);
  bridge.ownDatapathId = settings["datapath-id"];
  bridge.normalConfig = {
    macAgingTime: settings["mac-aging-time"] ?? rstpAging ?? DEFAULT_NORMAL_CONFIG.macAgingTime,
    macTableSize: settings["mac-table-size"] ?? DEFAULT_NORMAL_CONFIG.macTableSize,
    floodVlans: [...row.flood_vlans],
    forwardBpdu: settings["forward-bpdu"] ?? false,
  };
  if (row.mcast_snooping_enable || bridge.snooping) configureSnooping(bridge, row, settings);
  configureTables(bridge, row, warn);
  warnOfColumns(row, ["controller"], warn, `is never reached: a connection ${ONLY_WHEN_SERVED}`);
  for (const controller of row.controller) warnOfColumns(controller, IN_BAND_COLUMNS, warn);
  if (row.datapath_type !== "system") warnOfColumns(row, ["datapath_type"], warn);
}

/** Its hwaddr, or else the lowest MAC of a maker's that one of these ports has been given. */
export function bridgeMac(row: BridgeRow, ports: readonly PortRow[], warn: Warn): bigint | undefined {
  const given = ports
    .filter((port) => !row.mirrors.some(({ output_port }) => output_port === port))
    .flatMap((port) => {
      const [first] = port.interfaces.toSorted((a, b) => (a.name < b.name ? -1 : 1));
      return readMac(port, warn) ?? (first.type === "internal" ? undefined : readMac(first, warn)) ?? [];
    })
    .filter((mac) => !(mac & LOCALLY_ADMINISTERED));
  return readSettings(row, "other_config", BRIDGE_KEYS, warn).hwaddr ?? given.sort((a, b) => Number(a - b)).at(0);
}

function configureSnooping(bridge: Bridge, row: BridgeRow, settings: BridgeSettings): void {
  const config = {
    agingTime: settings["mcast-snooping-aging-time"] ?? 300,
    tableSize: settings["mcast-snooping-table-size"] ?? 2048,
    floodsUnregistered: !settings["mcast-snooping-disable-flood-unregistered"],
  };
  if (!row.mcast_snooping_enable) bridge.snooping?.flush();
  bridge.snooping = row.mcast_snooping_enable ? (bridge.snooping ?? new Snooping(bridge, config)) : undefined;
  bridge.snooping?.configure(config);
}

function configureTables(bridge: Bridge, row: BridgeRow, warn: Warn): void {
  const names = new Map<number, string>();
  const limits = new Map<number, TableLimit>();
  for (const [number, table] of row.flow_tables) {
    const { name, flow_limit: flows, overflow_policy: policy } = table;
    if (name !== undefined) names.set(number, name);
    if (flows !== undefined) limits.set(number, { flows, evicts: policy === "evict", groups: groupsOf(table, warn) });
    warnOfColumns(table, ["prefixes"], warn, "has no effect: the classifier tracks every address prefix");
  }
  bridge.tableNames = names;
  bridge.flows.setLimits(limits);
}

function groupsOf(table: FlowTable, warn: Warn): Subfield[] {
  return table.groups.flatMap((text) => {
    try {
      return parseSubfield(wholeText(text), {});
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnerFor(table, warn)({ message: `a group has no effect: ${error.message}`, hint: error.hint });
      return [];
    }
  });
}
