/**
 * When a chassis stops recognising the replies of hairpinned connections.
 *
 * What a load balancer's flows have learned lasts as long as any of those flows does. A controller removes old flows
 * before it adds new ones, so all is forgotten in a change that keeps none of the backends, or gives them
 * another `hairpin_snat_ip`.
 */
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import { fields } from "../../datapath/openflow/fields.ts";
import { formatActions } from "../../datapath/openflow/format-actions.ts";
import type { TableLayout } from "../lflow/layout.ts";
import type { ChassisView } from "./chassis-view.ts";
import { hairpinLearners, type Learner } from "./physical/hairpin.ts";

/** OVN has one flow for all datapaths. */
function namesOf(learners: readonly Learner[]): Set<string> {
  return new Set(
    learners.map(({ match, actions }) => `${match.without(fields.metadata).id} ${formatActions(actions)}`),
  );
}

export class HairpinMemory {
  private readonly bridge: Bridge;
  /** As of the last change, by the cookie of each load balancer that had learned something by then. */
  private learners = new Map<bigint, Set<string>>();

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  /** Call it on each change, before any flow is brought up to date. */
  follow(view: ChassisView, layout: TableLayout): void {
    const { flows } = this.bridge;
    const learned = flows.installed(layout.checkHairpinReply);
    const former = this.learners;
    this.learners = new Map();
    const cookies = learned.map(({ flow }) => flow.cookie);
    for (const [cookie, learners] of hairpinLearners(view, layout, cookies)) {
      const before = former.get(cookie) ?? this.installedLearners(layout, cookie);
      const after = namesOf(learners);
      if (before.size === 0 || [...before].some((name) => after.has(name))) this.learners.set(cookie, after);
      else for (const entry of learned) if (entry.flow.cookie === cookie) flows.uninstall(entry);
    }
  }

  private installedLearners(layout: TableLayout, cookie: bigint): Set<string> {
    const entries = this.bridge.flows.installed(layout.checkHairpin);
    return namesOf(entries.flatMap(({ flow }) => (flow.cookie === cookie ? flow : [])));
  }
}
