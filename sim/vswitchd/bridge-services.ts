/** What runs on a whole bridge, and so must follow its ports: mirrors, a spanning tree and exporters. */
import type { Warn } from "../../datapath/base/errors.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import { type Counter, newCounter } from "../../datapath/bridge/counter.ts";
import { Mirrors } from "../../datapath/bridge/mirrors.ts";
import { Ipfix, type IpfixConfig } from "../../datapath/export/ipfix.ts";
import { NetFlow, type NetFlowConfig } from "../../datapath/export/netflow.ts";
import { Sflow, type SflowConfig } from "../../datapath/export/sflow.ts";
import { Rstp } from "../../datapath/stp/rstp.ts";
import { Stp } from "../../datapath/stp/stp.ts";
import type { SpanningTree } from "../../datapath/stp/tree.ts";
import type {
  Bridge as BridgeRow,
  FlowSampleCollectorSet,
  Mirror as MirrorRow,
} from "../../topology/ovsdb/schemas/vswitch.ts";
import { ipfixConfig, netFlowConfig, sflowConfig } from "./export-config.ts";
import { BRIDGE_KEYS } from "./keys.ts";
import { mirrorsOf } from "./mirror-config.ts";
import { Running } from "./running.ts";
import { readSettings, warnerFor } from "./settings.ts";
import { rstpConfig, stpConfig } from "./tree-config.ts";

export function needsBridgeServices({ mirrors, stp_enable, rstp_enable, netflow, sflow, ipfix }: BridgeRow): boolean {
  return mirrors.length > 0 || stp_enable || rstp_enable || (netflow ?? sflow ?? ipfix) !== undefined;
}

export class BridgeServices {
  readonly bridge: Bridge;
  readonly mirrorCounters: WeakMap<MirrorRow, Counter> = new WeakMap();
  tree: SpanningTree | undefined = undefined;
  private readonly row: BridgeRow;
  private readonly netFlow: Running<NetFlowConfig, NetFlow>;
  private readonly sflow: Running<SflowConfig, Sflow>;
  private readonly ipfix: Running<IpfixConfig, Ipfix>;
  private readonly collectorSets = new Map<number, Running<IpfixConfig, Ipfix>>();

  constructor(bridge: Bridge, row: BridgeRow) {
    this.bridge = bridge;
    this.row = row;
    this.netFlow = new Running((config) => new NetFlow(bridge.switch, config));
    this.sflow = new Running((config) => new Sflow(bridge, config));
    this.ipfix = this.exporter(bridge.name);
  }

  /** A spanning tree leaves out bonds and mirrors' outputs, so it comes after them. */
  configure(collectorSets: readonly FlowSampleCollectorSet[], warn: Warn): void {
    this.configureMirrors(warn);
    this.configureTree(warn);
    this.configureExports(collectorSets, warn);
    this.bridge.switch.invalidate();
  }

  stop(): void {
    this.tree?.stop();
    for (const running of [this.netFlow, this.sflow, this.ipfix, ...this.collectorSets.values()])
      running.set(undefined);
  }

  private configureMirrors(warn: Warn): void {
    const { bridge, mirrorCounters: counters } = this;
    const counterOf = (row: MirrorRow): Counter => {
      const counter = counters.get(row) ?? newCounter();
      counters.set(row, counter);
      return counter;
    };
    const mirrors = mirrorsOf(this.row, counterOf, warn);
    bridge.mirrors = mirrors.length > 0 ? new Mirrors(mirrors) : undefined;
  }

  private configureTree(warn: Warn): void {
    const { bridge, row } = this;
    const protocol = row.rstp_enable ? "RSTP" : row.stp_enable ? "STP" : undefined;
    if (row.rstp_enable && row.stp_enable)
      warnerFor(row, warn)({ message: "stp_enable has no effect beside rstp_enable" });
    if (this.tree?.protocol !== protocol) {
      this.tree?.stop();
      this.tree = undefined;
    }
    if (!protocol) return;
    const settings = readSettings(row, "other_config", BRIDGE_KEYS, warn);
    const config = (protocol === "RSTP" ? rstpConfig : stpConfig)(bridge, row, settings, warn);
    this.tree ??= protocol === "RSTP" ? new Rstp(bridge, config) : new Stp(bridge, config);
    this.tree.configure(config);
  }

  private configureExports(rows: readonly FlowSampleCollectorSet[], warn: Warn): void {
    const { bridge, row, collectorSets: sets } = this;
    this.netFlow.set(row.netflow && netFlowConfig(row.netflow, bridge, warn));
    this.sflow.set(row.sflow && sflowConfig(row.sflow, warn));
    this.ipfix.set(row.ipfix && ipfixConfig(row.ipfix, warn));
    const wanted = new Map(rows.map(({ id, ipfix }) => [id, ipfix && ipfixConfig(ipfix, warn)]));
    for (const id of wanted.keys()) if (!sets.has(id)) sets.set(id, this.exporter(`${bridge.name} ${id}`));
    for (const [id, running] of sets) running.set(wanted.get(id));
    const observers = [this.netFlow, this.sflow, this.ipfix].flatMap(({ service }) => service ?? []);
    const collectorSets = new Map([...sets].flatMap(([id, { service }]) => (service ? [[id, service] as const] : [])));
    bridge.monitoring = observers.length + collectorSets.size > 0 ? { observers, collectorSets } : undefined;
  }

  private exporter(label: string): Running<IpfixConfig, Ipfix> {
    return new Running((config) => new Ipfix(this.bridge.switch, label, config));
  }
}
