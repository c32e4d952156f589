/** Plays changes on a copy of the tables that have a flow_limit, to learn before any is made that all will fit. */
import { type FlowFilter, passesFilter } from "../../../datapath/bridge/tables/flow-filter.ts";
import type { FlowTables } from "../../../datapath/bridge/tables/flow-tables.ts";
import { DEFAULT_PRIORITY, type Flow } from "../../../datapath/openflow/flow.ts";
import { Match } from "../../../datapath/openflow/match.ts";

export function identity({ table, priority, match }: Pick<Flow, "table" | "priority" | "match">): string {
  return `${table} ${priority} ${match.id}`;
}

export class Room {
  private readonly tables: FlowTables;
  /** By table, the flows that cannot be evicted. The others never stand in a new flow's way. */
  private readonly fixed = new Map<number, Map<string, Flow>>();

  constructor(tables: FlowTables) {
    this.tables = tables;
    for (const [table, limited] of tables.limited ?? []) {
      const flows = tables.list({ table }).flatMap(({ flow }) => (limited.mayEvict(flow) ? [] : flow));
      this.fixed.set(table, new Map(flows.map((flow) => [identity(flow), flow])));
    }
  }

  add(flow: Flow): void {
    const [limited, fixed] = [this.tables.limited?.get(flow.table), this.fixed.get(flow.table)];
    if (!limited || !fixed) return;
    if (!fixed.delete(identity(flow)) && fixed.size >= limited.limit.flows) throw limited.refusal(flow.table);
    if (!limited.mayEvict(flow)) fixed.set(identity(flow), flow);
  }

  /** Later deletions may choose flows by what this changes. */
  modify(filter: FlowFilter, actions: Flow["actions"], cookie: bigint | undefined): void {
    for (const flow of this.select(filter)) {
      this.fixed.get(flow.table)?.set(identity(flow), { ...flow, actions, cookie: cookie ?? flow.cookie });
    }
  }

  delete(filter: FlowFilter): void {
    for (const flow of this.select(filter)) this.fixed.get(flow.table)?.delete(identity(flow));
  }

  private select(filter: FlowFilter): Flow[] {
    const { strict, match = Match.all, priority = DEFAULT_PRIORITY } = filter;
    return [...this.fixed]
      .filter(([table]) => table === (filter.table ?? table))
      .flatMap(([table, flows]) =>
        strict ? (flows.get(identity({ table, priority, match })) ?? []) : [...flows.values()],
      )
      .filter((flow) => passesFilter(flow, filter));
  }
}
