import { InputError, type Warn } from "../../datapath/base/errors.ts";
import { Tally } from "../../topology/ovsdb/files/gaps.ts";
import type {
  DatapathBinding,
  LogicalFlow as LogicalFlowRow,
  SouthboundDb,
} from "../../topology/ovsdb/schemas/southbound.ts";
import { checkActions, checkMatch } from "./check.ts";
import { type Dialect, dialectOf } from "./dialect.ts";
import { type TableLayout, tableLayout, USUAL_LAYOUT } from "./layout.ts";
import type { FlowBatch, LogicalFlow, LogicalFlowSource } from "./logical-flow.ts";
import { unknownIn } from "./unknown.ts";

/** The logical flows that stand as rows in the southbound database, for a network with no northd. */
export class StoredFlows implements LogicalFlowSource {
  version = 0;
  /** Long enough for every table that a row has named. */
  layout: TableLayout = USUAL_LAYOUT;
  private readonly sb: SouthboundDb;
  private readonly warn: Warn;
  /** Nothing for a row that does not parse. */
  private readonly flows = new WeakMap<LogicalFlowRow, LogicalFlow | undefined>();
  private readonly batches = new Map<DatapathBinding, readonly FlowBatch[]>();
  private readonly stages = { ingress: 0, egress: 0 };

  constructor(sb: SouthboundDb, warn: Warn) {
    this.sb = sb;
    this.warn = warn;
    this.readAll(sb.rows("Logical_Flow"));
    sb.subscribe((changes) => {
      if (!changes.some(({ table }) => table === "Logical_Flow" || table === "Logical_DP_Group")) return;
      this.readAll(
        changes.flatMap((each) => (each.table === "Logical_Flow" && each.kind !== "delete" ? each.row : [])),
      );
      this.batches.clear();
      this.version++;
    });
  }

  flowsOf(datapath: DatapathBinding): readonly FlowBatch[] {
    let batches = this.batches.get(datapath);
    if (!batches) {
      const { sb } = this;
      const groups = sb.referrers(datapath, "Logical_DP_Group", "datapaths");
      const rows = [
        sb.referrers(datapath, "Logical_Flow", "logical_datapath"),
        ...groups.map((group) => sb.referrers(group, "Logical_Flow", "logical_dp_group")),
      ];
      batches = rows.map((part) => part.flatMap((row) => this.flows.get(row) ?? []));
      this.batches.set(datapath, batches);
    }
    return batches;
  }

  uuidOf(datapath: DatapathBinding, { cause }: LogicalFlow): string {
    return (cause ?? datapath)._uuid;
  }

  private readAll(rows: readonly LogicalFlowRow[]): void {
    const dialect = dialectOf(this.sb.first("SB_Global")?.options);
    const unknowns = new Tally();
    for (const row of rows) this.read(row, dialect, unknowns);
    const hint = 'A trace that reaches such a flow says "unknown".';
    unknowns.report(this.warn, "some logical flows are not understood", "flow", hint);
    const layout = tableLayout(this.stages.ingress, this.stages.egress);
    if (layout.saveInPort !== this.layout.saveInPort) this.layout = layout;
  }

  private read(row: LogicalFlowRow, dialect: Dialect, unknowns: Tally): void {
    const { pipeline, table_id: table, priority, match, actions, controller_meter: controllerMeter } = row;
    const stage = row.external_ids.get("stage-name") ?? `${pipeline}_${table}`;
    const flow = { pipeline, table, stage, priority, match, actions, controllerMeter, dialect, cause: row };
    const unknown = unknownIn(flow);
    if (unknown !== undefined) unknowns.add(unknown, row._source);
    this.flows.set(row, unknown !== undefined || this.parses(flow) ? flow : undefined);
    this.stages[pipeline] = Math.max(this.stages[pipeline], table + 1);
  }

  private parses({ match, actions, stage, cause }: LogicalFlow): boolean {
    try {
      checkMatch(match);
      checkActions(actions);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.warn({
        message: `a flow in ${stage} is skipped: ${error.message}`,
        hint: error.hint,
        source: cause?._source,
      });
      return false;
    }
  }
}
