import type { LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { actions, verbatim } from "../pipeline/code.ts";
import type { Flows } from "../pipeline/flows.ts";
import { switchIn, switchOut } from "../pipeline/stages.ts";

/** Marks and rate-limits the traffic that the switch's QoS rules match. */
export function qos({ nb }: Context, sink: Flows, row: LogicalSwitch): void {
  for (const rule of nb.watchAll(nb.get(row, "qos_rules"))) {
    const flows = sink.for(rule);
    const stages = rule.direction === "from-lport" ? switchIn : switchOut;
    const packets = verbatim(rule.match);
    const dscp = rule.action.get("dscp");
    if (dscp !== undefined) flows.add(stages.qos_mark, rule.priority, packets, actions`ip.dscp = ${dscp}; next;`);
    const rate = rule.bandwidth.get("rate");
    if (rate === undefined) continue;
    const burst = rule.bandwidth.get("burst");
    const limit = burst === undefined ? actions`${rate}` : actions`${rate}, ${burst}`;
    flows.add(stages.qos_meter, rule.priority, packets, actions`set_meter(${limit}); next;`);
  }
}
