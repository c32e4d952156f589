import { addTo } from "../../datapath/base/maps.ts";
import type { Change, RowChange } from "../../topology/ovsdb/row.ts";
import type {
  DatapathBinding,
  MulticastGroup,
  PortBinding,
  SouthboundDb,
  SouthboundTables,
} from "../../topology/ovsdb/schemas/southbound.ts";
import { bfdPeersByChassis } from "./high-availability.ts";

interface DatapathPorts {
  readonly byKey: ReadonlyMap<number, PortBinding>;
  readonly groups: readonly MulticastGroup[];
  /** Ports that lead to another datapath. */
  readonly links: readonly PortBinding[];
  readonly localnets: readonly PortBinding[];
  readonly externals: readonly PortBinding[];
}

/** Told when a binding that it may want to claim has changed. */
export interface BindingWatcher {
  bindingChanged(): void;
}

const TOPOLOGY_TABLES = new Set(["Datapath_Binding", "Chassis", "Encap", "HA_Chassis", "HA_Chassis_Group"]);
const LEARNED_TABLES = new Set(["MAC_Binding", "FDB"]);
const CLAIM_COLUMNS = new Set(["chassis", "additional_chassis", "up", "encap", "virtual_parent"]);

/** The 2016 manual's name for l3gateway is gateway. */
export function isL3Gateway({ type }: PortBinding): boolean {
  return type === "l3gateway" || type === "gateway";
}

function isVif({ type }: PortBinding): boolean {
  return type === "" || type === "virtual" || type === "localport";
}

/** The chassis that the configuration, and not a plugged interface, lets host this port. */
function candidateChassis(binding: PortBinding): string[] {
  const { options, type } = binding;
  if (type === "chassisredirect" || type === "external") {
    return binding.ha_chassis_group?.ha_chassis.flatMap(({ chassis }) => chassis?.name ?? []) ?? [];
  }
  const named = isL3Gateway(binding)
    ? (options.get("l3gateway-chassis") ?? options.get("gateway-chassis"))
    : type === "l2gateway"
      ? (options.get("l2gateway-chassis") ?? binding.chassis?.name)
      : undefined;
  return named === undefined ? [] : [named];
}

/**
 * The southbound database as controllers look things up in it. One index serves every chassis, and tells each only of
 * the bindings that concern it, so that a new port does not cost a thousand controllers a look.
 */
export class SouthboundIndex {
  readonly sb: SouthboundDb;
  /** Grows when chassis, datapaths or the ports that join them change. VIFs and claims leave it alone. */
  topologyVersion = 0;
  /** Grows with every change but to the addresses that routers and switches learn. */
  configurationVersion = 0;
  private readonly datapathPorts = new Map<DatapathBinding, DatapathPorts>();
  private readonly portWatchers = new Map<string, BindingWatcher[]>();
  private readonly chassisWatchers = new Map<string, BindingWatcher>();
  private readonly infrastructure = new Set<PortBinding>();
  private gateways: Map<string, PortBinding[]> | undefined;
  private bfdPeers: Map<string, Set<string>> | undefined;

  constructor(sb: SouthboundDb) {
    this.sb = sb;
    for (const binding of sb.rows("Port_Binding")) if (!isVif(binding)) this.infrastructure.add(binding);
    sb.subscribe((changes) => {
      for (const change of changes) this.notice(change);
    });
  }

  port(name: string | undefined): PortBinding | undefined {
    return name === undefined ? undefined : this.sb.find("Port_Binding", "logical_port", name);
  }

  /** The other end of a link between datapaths, if both ends agree. */
  peerOf(binding: PortBinding): PortBinding | undefined {
    const peer = this.port(binding.options.get("peer"));
    const isLink = peer !== undefined && (peer.type === "patch" || isL3Gateway(peer));
    return isLink && peer.options.get("peer") === binding.logical_port ? peer : undefined;
  }

  portsOf(datapath: DatapathBinding): DatapathPorts {
    let ports = this.datapathPorts.get(datapath);
    if (!ports) {
      const all = this.sb.referrers(datapath, "Port_Binding", "datapath");
      ports = {
        byKey: new Map(all.map((binding) => [binding.tunnel_key, binding])),
        groups: [...this.sb.referrers(datapath, "Multicast_Group", "datapath")],
        links: all.filter((binding) => binding.type === "patch" || isL3Gateway(binding)),
        localnets: all.filter(({ type }) => type === "localnet"),
        externals: all.filter(({ type }) => type === "external"),
      };
      this.datapathPorts.set(datapath, ports);
    }
    return ports;
  }

  /** The tunnel keys of a datapath's ports and multicast groups. */
  keysOf(datapath: DatapathBinding): number[] {
    const { byKey, groups } = this.portsOf(datapath);
    return [...byKey.keys(), ...groups.map(({ tunnel_key }) => tunnel_key)];
  }

  /** The gateway and external ports that a chassis is configured to host, or to stand by for. */
  gatewaysOf(chassis: string): readonly PortBinding[] {
    if (!this.gateways) {
      this.gateways = new Map();
      for (const binding of this.infrastructure) {
        for (const name of candidateChassis(binding)) addTo(this.gateways, name, binding);
      }
    }
    return this.gateways.get(chassis) ?? [];
  }

  /** The chassis whose tunnels a chassis must watch with BFD. */
  bfdPeersOf(chassis: string): ReadonlySet<string> | undefined {
    this.bfdPeers ??= bfdPeersByChassis(this.sb.rows("HA_Chassis_Group"));
    return this.bfdPeers.get(chassis);
  }

  watchChassis(name: string, watcher: BindingWatcher): void {
    this.chassisWatchers.set(name, watcher);
  }

  /** Watches a port, and the containers and virtual ports that live in it. */
  watchPort(name: string, watcher: BindingWatcher): void {
    if (!this.portWatchers.get(name)?.includes(watcher)) addTo(this.portWatchers, name, watcher);
  }

  private notice(change: RowChange<SouthboundTables>): void {
    if (!LEARNED_TABLES.has(change.table)) this.configurationVersion++;
    if (change.table === "Port_Binding") this.noticeBinding(change);
    else if (change.table === "Multicast_Group") this.forgetPorts(change.row.datapath, change.old.datapath);
    else if (change.table === "Datapath_Binding" && change.kind === "delete") this.forgetPorts(change.row);
    const tunesBfd = change.table === "SB_Global" && "options" in change.old;
    if (tunesBfd || TOPOLOGY_TABLES.has(change.table)) this.topologyChanged();
  }

  private noticeBinding(change: Change<PortBinding>): void {
    const { row: binding, old } = change;
    const onlyClaimed = change.kind === "update" && Object.keys(old).every((column) => CLAIM_COLUMNS.has(column));
    if (!onlyClaimed) this.forgetPorts(binding.datapath, old.datapath);
    if (!isVif(binding) || this.infrastructure.has(binding)) {
      if (change.kind === "delete" || isVif(binding)) this.infrastructure.delete(binding);
      else this.infrastructure.add(binding);
      if (!onlyClaimed || binding.type === "l2gateway") this.topologyChanged();
      for (const name of candidateChassis(binding)) this.chassisWatchers.get(name)?.bindingChanged();
    }
    for (const row of [binding, old]) {
      this.tellWatchers(row.logical_port);
      this.tellWatchers(row.parent_port);
      this.tellWatchers(row.virtual_parent);
    }
  }

  private tellWatchers(port: string | undefined): void {
    const watchers = port === undefined ? undefined : this.portWatchers.get(port);
    if (watchers) for (const watcher of watchers) watcher.bindingChanged();
  }

  private forgetPorts(datapath: DatapathBinding | undefined, former?: DatapathBinding): void {
    if (datapath) this.datapathPorts.delete(datapath);
    if (former) this.datapathPorts.delete(former);
  }

  private topologyChanged(): void {
    this.topologyVersion++;
    this.gateways = undefined;
    this.bfdPeers = undefined;
  }
}
