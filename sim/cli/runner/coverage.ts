/** Which of the northbound rules decided the fate of some packet. It reads flow counters, so replayed frames count. */

import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { Acl, LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { controllerOrigin } from "../../lflow/origin.ts";
import type { Network } from "../../network/network.ts";
import type { CoveredRule } from "../../report/file-report.ts";
import { fileAndLine } from "../../trace/names.ts";

const RULE_STAGE = /^(?:ls_(?:in|out)_acl(?:_after_lb)?|lr_in_(?:ip_routing|policy)(?:_ecmp)?)$/;
const NAT_STAGE = /^lr_(?:in_dnat|out_snat)$/;

/** A rule causes other flows too, such as the answer to ARP for a NAT address, or the one that exempts a peer. */
function appliesRule({ stage, actions }: LogicalFlow): boolean {
  return RULE_STAGE.test(stage) || (NAT_STAGE.test(stage) && actions !== "next;");
}

type Rule = readonly [row: AnyRow, kind: CoveredRule["kind"], text: string];

function aclRules(owner: string, acls: readonly Acl[]): Rule[] {
  return acls.map((acl) => {
    const { name, direction, priority, match, action } = acl;
    return [acl, "acl", `ACL ${name ? `${name} ` : ""}of ${owner}: ${direction} ${priority} (${match}) ${action}`];
  });
}

function routerRules({ name, static_routes, policies, nat }: LogicalRouter): Rule[] {
  return [
    ...static_routes.map((row): Rule => [row, "route", `route of ${name}: ${row.ip_prefix} via ${row.nexthop}`]),
    ...policies.map((row): Rule => [row, "policy", `policy of ${name}: ${row.priority} (${row.match}) ${row.action}`]),
    ...nat.map((row): Rule => [row, "nat", `NAT rule of ${name}: ${row.type} ${row.external_ip} ${row.logical_ip}`]),
  ];
}

export class Coverage {
  private network: Network | undefined;
  private versionSeen = -1;
  /** Every rule that there has been, because a step may remove one. */
  private readonly known = new Map<AnyRow, Rule>();
  private readonly hit = new Set<AnyRow>();

  follow(network: Network): void {
    this.network = network;
    this.collect();
  }

  /** To be called after every step: a change may replace flows, and their counters with them. */
  collect(): void {
    if (!this.network) return;
    this.noteRules(this.network);
    for (const { awakeSwitch } of this.network.chassis.values()) {
      awakeSwitch?.settleCounters();
      for (const bridge of awakeSwitch?.bridges.values() ?? []) {
        for (const { flow, packets } of bridge.flows.list()) {
          const origin = packets > 0 ? controllerOrigin(flow) : undefined;
          if (origin?.kind === "logical" && origin.flow.cause && appliesRule(origin.flow)) {
            this.hit.add(origin.flow.cause);
          }
        }
      }
    }
  }

  rules(): CoveredRule[] {
    return [...this.known.values()]
      .sort(([a], [b]) => (a._source?.line ?? 0) - (b._source?.line ?? 0))
      .map(([row, kind, text]) => ({ kind, text, source: fileAndLine(row._source), hit: this.hit.has(row) }));
  }

  private noteRules({ nb }: Network): void {
    if (nb.version === this.versionSeen) return;
    this.versionSeen = nb.version;
    const rules = [
      ...[...nb.rows("Logical_Switch"), ...nb.rows("Port_Group")].flatMap(({ name, acls }) => aclRules(name, acls)),
      ...nb.rows("Logical_Router").flatMap(routerRules),
    ];
    for (const rule of rules) this.known.set(rule[0], rule);
  }
}
