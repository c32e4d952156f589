import type { Chassis, DatapathBinding, PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { Bridge, Interface, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { ensureBridge } from "../../topology/ovsdb/vswitch-ports.ts";
import type { Bindings } from "./bindings.ts";
import type { ChassisView } from "./chassis-view.ts";
import { InterfaceWriter } from "./interfaces.ts";
import { findLocalDatapaths } from "./local-datapaths.ts";
import { updatePatchPorts } from "./patch-ports.ts";
import type { Settings } from "./settings.ts";
import type { SouthboundIndex } from "./southbound-index.ts";
import { reachableChassis, removeTunnelPorts, updateTunnelPorts } from "./tunnel-ports.ts";
import { Zones } from "./zones.ts";

/** What a controller sets up on its switch besides flows: tunnels, patch ports and conntrack zones. */
export class Wiring {
  private readonly db: VswitchDb;
  private readonly index: SouthboundIndex;
  private readonly zones: Zones;
  private readonly interfaceWriter: InterfaceWriter;
  private tunnels: ReadonlyMap<Chassis, Interface> = new Map();
  private latest: ChassisView | undefined;
  private tunnelsMadeFor: { readonly topology: number; readonly bridge: Bridge } | undefined;

  constructor(db: VswitchDb, index: SouthboundIndex, flushZone: (zone: number) => void) {
    this.db = db;
    this.index = index;
    this.zones = new Zones(flushZone);
    this.interfaceWriter = new InterfaceWriter(db);
  }

  reachableChassis(): ReadonlySet<string> {
    return reachableChassis(this.tunnels);
  }

  update(self: Chassis, settings: Settings, interfaces: ChassisView["interfaces"], bindings: Bindings): ChassisView {
    const { db, index, zones } = this;
    const bridge = ensureBridge(db, settings.bridge);
    const datapaths = findLocalDatapaths(index, self, bindings);
    const remembered = this.remember(datapaths, settings);
    const physical: PortBinding[] = [...bindings.claimed].filter(({ type }) => type === "l2gateway");
    for (const datapath of datapaths) physical.push(...index.portsOf(datapath).localnets);
    const patches = updatePatchPorts(db, bridge, settings, physical);
    this.updateTunnels(self, bridge);
    this.interfaceWriter.write(interfaces.values(), bindings);
    const interfaced = [...bindings.attached.keys()].filter((port) => !port.parent_port || bindings.claimed.has(port));
    const gateways = [...bindings.claimed].filter(({ type }) => type !== "chassisredirect");
    zones.update(new Set([...interfaced, ...gateways, ...patches.keys()]), remembered);
    const { tunnels } = this;
    return (this.latest = {
      index,
      self,
      settings,
      bindings,
      interfaces,
      datapaths,
      remembered,
      tunnels,
      patches,
      zones,
    });
  }

  removeTunnels(settings: Settings): void {
    removeTunnelPorts(this.db, ensureBridge(this.db, settings.bridge));
    this.tunnels = new Map();
    this.tunnelsMadeFor = undefined;
  }

  private remember(datapaths: ReadonlySet<DatapathBinding>, settings: Settings): ReadonlySet<DatapathBinding> {
    const { latest } = this;
    if (latest?.settings.externalIds !== settings.externalIds) return datapaths;
    const departed = [...latest.remembered].filter((datapath) => !datapaths.has(datapath) && !datapath._deleted);
    return departed.length === 0 ? datapaths : new Set([...datapaths, ...departed]);
  }

  private updateTunnels(self: Chassis, bridge: Bridge): void {
    const { index, tunnelsMadeFor: former } = this;
    const isCurrent = former?.topology === index.topologyVersion && former.bridge === bridge;
    if (isCurrent && ![...this.tunnels.values()].some((iface) => iface._deleted)) return;
    this.tunnels = updateTunnelPorts(this.db, bridge, index.sb, self, index.bfdPeersOf(self.name));
    this.tunnelsMadeFor = { topology: index.topologyVersion, bridge };
  }
}
