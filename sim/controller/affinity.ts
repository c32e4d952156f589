/**
 * When a chassis forgets which backends its clients were given.
 *
 * All of a switch's affinity entries last for as long as any flow that learns them does. A controller removes old flows
 * before it adds new ones, so a change that replaces every such flow empties the table. The bridge cannot see that for
 * itself, because it is given only the flows that packets need.
 */
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import type { DatapathBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import type { LogicalFlowSource } from "../lflow/logical-flow.ts";
import type { ChassisView } from "./chassis-view.ts";
import type { ChassisProgram } from "./flows/program.ts";

function learnersOn(source: LogicalFlowSource, datapath: DatapathBinding): string[] {
  return source
    .flowsOf(datapath)
    .flatMap((batch) => batch.filter(({ actions }) => actions.includes("commit_lb_aff")))
    .map(({ match, actions }) => `${match} ${actions}`);
}

/** Names each learning flow here. OVN rewrites a flow when it goes from one datapath to several, or back. */
function localLearners(source: LogicalFlowSource, view: ChassisView): Set<string> {
  const local = [...view.remembered].flatMap((datapath) =>
    learnersOn(source, datapath).map((text) => ({ datapath, text })),
  );
  if (local.length === 0) return new Set();
  const uses = new Map<string, number>();
  for (const datapath of view.index.sb.rows("Datapath_Binding")) {
    for (const text of learnersOn(source, datapath)) uses.set(text, (uses.get(text) ?? 0) + 1);
  }
  return new Set(local.map(({ datapath, text }) => `${datapath._uuid} ${uses.get(text) === 1} ${text}`));
}

export class AffinityMemory {
  private readonly bridge: Bridge;
  private readonly source: LogicalFlowSource;
  /** Empty until a packet consults the table, so that a chassis without affinity pays nothing. */
  private learners = new Set<string>();

  constructor(bridge: Bridge, source: LogicalFlowSource) {
    this.bridge = bridge;
    this.source = source;
  }

  /** Empties the table if no learning flow outlives the change to `program`. Call it before that is installed. */
  follow(program: ChassisProgram): void {
    const { view, layout } = program;
    const table = layout.checkAffinity;
    const former = this.learners;
    if (former.size > 0) {
      this.learners = localLearners(this.source, view);
      if (![...former].some((learner) => this.learners.has(learner))) this.bridge.flows.delete({ table });
      return;
    }
    program.onLoad = (loaded) => {
      if (loaded !== table) return;
      program.onLoad = undefined;
      this.learners = localLearners(this.source, view);
    };
  }
}
