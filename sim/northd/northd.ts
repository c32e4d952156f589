/**
 * Translates the northbound database. Jobs keep the southbound rows current. Logical flows, which are most of the
 * work, are made for a datapath only when somebody asks for them.
 */
import type { Clock } from "../../datapath/base/clock.ts";
import type { Warn } from "../../datapath/base/errors.ts";
import { hashText, type Random } from "../../datapath/base/random.ts";
import type { NorthboundDb } from "../../topology/ovsdb/schemas/northbound.ts";
import type { DatapathBinding, SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import { makeUuid } from "../../topology/ovsdb/uuid.ts";
import type { FlowBatch, LogicalFlow, LogicalFlowSource } from "../lflow/logical-flow.ts";
import { Cell, Graph } from "./engine/cell.ts";
import { type Context, sameItems } from "./engine/context.ts";
import { Jobs } from "./engine/jobs.ts";
import { Watched } from "./engine/watched.ts";
import { routerFlows } from "./router/router-flows.ts";
import { warnOfUnsimulated } from "./support/warnings.ts";
import { switchFlows } from "./switch/switch-flows.ts";
import { noteDeletedPorts } from "./sync/bindings.ts";
import { deferDhcpOptions, writeFlowRows } from "./sync/flow-rows.ts";
import { isIntrusion, sweep } from "./sync/ownership.ts";
import { PHASES } from "./sync/phases.ts";
import { PortStatus } from "./sync/port-status.ts";

interface NorthdOptions {
  readonly nb: NorthboundDb;
  readonly sb: SouthboundDb;
  readonly clock: Clock;
  readonly random: Random;
  readonly warn: Warn;
}

export class Northd implements LogicalFlowSource {
  version = 0;
  /** The cached reading of both databases. Whatever reads through it stays current. */
  readonly context: Context;
  private readonly jobs: Jobs;
  private readonly status: PortStatus;
  private readonly flows = new WeakMap<DatapathBinding, Cell<readonly FlowBatch[]>>();
  private isRunning = false;
  private mustRepair: boolean;
  private flowRows: { readonly stamp: string; readonly rows: unknown } | undefined;

  constructor({ nb, sb, clock, random, warn }: NorthdOptions) {
    const graph = new Graph();
    const databases = { nb: new Watched(nb, graph), sb: new Watched(sb, graph) };
    this.context = { ...databases, clock, random, warn, graph, cells: new Map() };
    warnOfUnsimulated(nb, warn);
    noteDeletedPorts(this.context);
    this.jobs = new Jobs(this.context, PHASES);
    this.status = new PortStatus(nb, sb);
    this.mustRepair = sb.count("Datapath_Binding") > 0;
    sb.subscribe((changes) => {
      if (!this.isRunning) this.mustRepair ||= changes.some(isIntrusion);
    });
    sb.defer("Logical_Flow", () => this.fillFlowRows());
    deferDhcpOptions(sb);
  }

  /** Returns whether there was anything to do. */
  run(): boolean {
    const { jobs, mustRepair } = this;
    this.isRunning = true;
    this.mustRepair = false;
    try {
      if (mustRepair) jobs.restart();
      const worked = jobs.run();
      if (mustRepair) sweep(this.context.sb.db, jobs);
      // Status waits for a quiet turn, by which time controllers have claimed the new ports.
      return worked || this.status.report();
    } finally {
      this.isRunning = false;
    }
  }

  flowsOf(datapath: DatapathBinding): readonly FlowBatch[] {
    let cell = this.flows.get(datapath);
    if (!cell) {
      const options = { same: sameItems, onStale: (): number => this.version++ };
      this.flows.set(datapath, (cell = new Cell(this.context.graph, () => this.makeFlows(datapath), options)));
    }
    return cell.get();
  }

  uuidOf(datapath: DatapathBinding, { stage, priority, match, actions }: LogicalFlow): string {
    const place = hashText(stage, hashText(datapath._uuid, priority));
    return makeUuid(hashText(match, place), hashText(actions, place));
  }

  private makeFlows(datapath: DatapathBinding): readonly FlowBatch[] {
    const { context } = this;
    const ids = context.sb.get(datapath, "external_ids");
    const logicalSwitch = context.nb.db.find("Logical_Switch", "_uuid", ids.get("logical-switch") ?? "");
    if (logicalSwitch) return switchFlows(context, context.nb.watch(logicalSwitch));
    const router = context.nb.db.find("Logical_Router", "_uuid", ids.get("logical-router") ?? "");
    return router ? routerFlows(context, context.nb.watch(router)) : [];
  }

  private fillFlowRows(): void {
    if (this.isRunning) return;
    const { db } = this.context.sb;
    // The list of rows is a new one after any insertion or deletion, also one that a failed transaction undid.
    const stamp = `${this.version} ${db.rows("Datapath_Binding").at(-1)?._serial}`;
    if (this.flowRows?.stamp === stamp && this.flowRows.rows === db.rows("Logical_Flow")) return;
    writeFlowRows(db, this);
    this.flowRows = { stamp, rows: db.rows("Logical_Flow") };
  }
}
