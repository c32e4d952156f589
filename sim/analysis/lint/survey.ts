/** What the checks read, and how they report. */
import type { Source } from "../../../datapath/base/errors.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { NorthboundDb } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import type { Network } from "../../network/network.ts";
import { Graph } from "../../northd/engine/cell.ts";
import type { Context } from "../../northd/engine/context.ts";
import { Watched } from "../../northd/engine/watched.ts";
import { type Router, routerOf } from "../../northd/model/router.ts";
import { type Switch, switchOf } from "../../northd/model/switch.ts";
import { MatchSpace } from "../sets/match-space.ts";
import { type Code, REASONS } from "./codes.ts";

export interface Finding {
  readonly code: Code;
  /** One sentence that names the cause. */
  readonly message: string;
  readonly why: string;
  readonly fix: string;
  readonly source: Source | undefined;
  /** The row at fault, for those that came from a saved database. */
  readonly row: { readonly table: string; readonly uuid: string };
}

export class Survey {
  readonly scenario: Scenario;
  readonly network: Network;
  readonly nb: NorthboundDb;
  /** Lets checks read rows just as northd does. */
  readonly context: Context;
  readonly switches: readonly Switch[];
  readonly routers: readonly Router[];
  readonly space: MatchSpace;
  readonly hasTiers: boolean;
  readonly findings: Finding[] = [];
  private readonly reported = new Set<string>();

  constructor(scenario: Scenario, network: Network) {
    const { nb, sb, random, clock } = network;
    const graph = new Graph();
    const databases = { nb: new Watched(nb, graph), sb: new Watched(sb, graph) };
    const context: Context = { ...databases, graph, random, clock, cells: new Map(), warn: () => undefined };
    this.scenario = scenario;
    this.network = network;
    this.nb = nb;
    this.context = context;
    this.switches = nb.rows("Logical_Switch").map((row) => switchOf(context, row));
    this.routers = nb.rows("Logical_Router").map((row) => routerOf(context, row));
    this.hasTiers = nb.rows("ACL").some(({ tier, action }) => Boolean(tier) || action === "pass");
    this.space = new MatchSpace(nb);
  }

  report(code: Code, row: AnyRow, message: string, fix: string, source: Source | undefined = row._source): void {
    const identity = `${row._uuid} ${message}`;
    if (this.reported.has(identity)) return;
    this.reported.add(identity);
    this.findings.push({ code, message, why: REASONS[code], fix, source, row: { table: row._table, uuid: row._uuid } });
  }
}

/** A line of a saved database holds a whole transaction, so there only a UUID tells rows apart. */
export function isWritten(source: Source | undefined): source is Source {
  return source !== undefined && !("isNewer" in source);
}

/** Says where another row is, in a finding that is about two. */
export function whereIs({ _source: source, _uuid: uuid }: AnyRow): string {
  return isWritten(source) ? `line ${source.line}` : `row ${uuid.slice(0, 8)}`;
}
