/** The columns that report what a switch is doing. They change with every frame, so they are written only on request. */
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import { portMac } from "../../datapath/bridge/port-mac.ts";
import { LINK_SPEED, type Port } from "../../datapath/bridge/port.ts";
import type { Cfm } from "../../datapath/cfm/cfm.ts";
import { formatIp, formatMac } from "../../datapath/packet/address.ts";
import { UNDERLAY_MTU } from "../../datapath/tunnel/underlay.ts";
import type { Values } from "../../topology/ovsdb/row.ts";
import type { Bridge as BridgeRow, Interface, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { OVS_VERSION } from "./interface-services.ts";
import { INTERFACE_TYPES } from "./port-config.ts";
import { bridgeTreeStatus, mapOf, portTreeStatus } from "./tree-status.ts";
import type { Vswitchd } from "./vswitchd.ts";

export function writeStatus(vswitchd: Vswitchd): void {
  const { db, target } = vswitchd;
  target.settleCounters();
  db.transact(() => {
    writeVersions(db);
    for (const row of db.rows("Bridge")) {
      const bridge = target.bridges.get(row.name);
      if (bridge) writeBridge(vswitchd, bridge, row);
    }
  });
}

function writeVersions(db: VswitchDb): void {
  const versions = { ovs_version: OVS_VERSION, db_version: db.schema.version };
  const capabilities = { datapath_types: ["system"], iface_types: INTERFACE_TYPES };
  for (const root of db.rows("Open_vSwitch")) db.update(root, { ...versions, ...capabilities });
}

function writeBridge({ db, services, aggregates, interfaces }: Vswitchd, bridge: Bridge, row: BridgeRow): void {
  const { tree, mirrorCounters } = services.get(row) ?? {};
  const datapath_id = bridge.datapathId.toString(16).padStart(16, "0");
  db.update(row, { datapath_id, datapath_version: "<built-in>", ...bridgeTreeStatus(tree) });
  for (const mirror of row.mirrors) {
    const counter = mirrorCounters?.get(mirror);
    db.update(mirror, { statistics: counter && mapOf({ tx_bytes: counter.bytes, tx_packets: counter.packets }) });
  }
  for (const portRow of row.ports) {
    const { bond, lacp } = aggregates.get(portRow) ?? {};
    const bond_active_slave = bond?.active && formatMac(portMac(bond.active.port));
    db.update(portRow, { bond_active_slave, ...portTreeStatus(tree, bridge.portNamed(portRow.interfaces[0].name)) });
    for (const iface of portRow.interfaces) {
      const port = bridge.portNamed(iface.name);
      if (!port) continue;
      const member = lacp?.members.find(({ config }) => config.port === port);
      const cfm = cfmStatus(interfaces.servicesOf(port.name)?.cfm.service);
      db.update(iface, { ...portStatus(port), ...cfm, lacp_current: member && member.status === "current" });
    }
  }
}

function portStatus(port: Port): Values<Interface> {
  const { config, cable, rx, tx } = port;
  const isDevice = config.kind === "plain" || config.kind === "internal";
  const traffic = { rx_bytes: rx.bytes, rx_packets: rx.packets, tx_bytes: tx.bytes, tx_packets: tx.packets };
  return {
    ifindex: isDevice ? port.ifindex : 0,
    mac_in_use: formatMac(portMac(port)),
    mtu: isDevice ? (config.mtu ?? cable?.mtu ?? UNDERLAY_MTU) : undefined,
    link_speed: cable && LINK_SPEED,
    duplex: cable && "full",
    statistics: mapOf({ ...traffic, rx_dropped: port.policer?.dropped ?? 0, tx_dropped: port.txDropped }),
    status: tunnelStatus(port),
  };
}

function tunnelStatus({ config: { tunnel }, bridge }: Port): Map<string, string> | undefined {
  if (!tunnel) return undefined;
  const { localIp, remoteIp } = tunnel;
  const own = bridge.switch.addresses.find(({ version }) => remoteIp === "flow" || version === remoteIp.version);
  const source = typeof localIp === "object" ? localIp : own;
  return source && mapOf({ source_ip: formatIp(source) });
}

function cfmStatus(cfm: Cfm | undefined): Values<Interface> {
  return {
    cfm_fault: cfm && cfm.faults.length > 0,
    cfm_fault_status: cfm?.faults,
    cfm_flap_count: cfm?.flaps,
    cfm_health: cfm?.health,
    cfm_remote_mpids: cfm && [...cfm.remotes.keys()],
    cfm_remote_opstate: cfm?.config.isExtended ? (cfm.isRemoteUp ? "up" : "down") : undefined,
  };
}
