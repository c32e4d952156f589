/** ACLs, QoS rules and router policies, each with the tables that it stands in. */
import type { Acl, LogicalRouterPolicy, Qos } from "../../../topology/ovsdb/schemas/northbound.ts";
import { type AclOwner, aclOwnersOf } from "../../northd/model/acls.ts";
import { isOn } from "../../northd/model/options.ts";
import type { Router } from "../../northd/model/router.ts";
import type { Switch } from "../../northd/model/switch.ts";
import { grouped } from "../lists.ts";
import type { PortField } from "../sets/match-space.ts";
import { ALL_PACKETS, type PacketSet } from "../sets/packet-sets.ts";
import type { Survey } from "./survey.ts";

type RuleRow = Acl | Qos | LogicalRouterPolicy;

export interface Rule {
  readonly row: RuleRow;
  /** Such as "the to-lport drop ACL of switch web with priority 10". */
  readonly title: string;
  /** Rules with the same effect cannot be told apart by what becomes of a packet. */
  readonly effect: string;
  readonly owner: AclOwner | Router["row"];
  readonly tables: RuleTable[];
}

/** The rules that compete in one stage of one datapath. */
export interface RuleTable {
  readonly datapath: Switch | Router;
  /** The port that rules here are usually about. */
  readonly portField: PortField;
  /** The packets that can come to the stage. */
  readonly arriving: PacketSet;
  readonly rules: readonly Rule[];
}

const OWNERS = { Logical_Switch: "switch", Port_Group: "port group", Logical_Router: "router" };

function describe(row: RuleRow): Pick<Rule, "title" | "effect"> {
  if (row._table === "QoS") {
    return { title: `the ${row.direction} QoS rule`, effect: [...row.action, ...row.bandwidth].join() };
  }
  if (row._table !== "ACL") {
    const effect = row.action === "reroute" ? `reroute ${row.nexthops.join() || row.nexthop}` : row.action;
    return { title: `the ${row.action} policy`, effect };
  }
  const name = row.name ? ` "${row.name}"` : "";
  // One allow-related makes every allow on the switch stateful.
  return { title: `the ${row.direction} ${row.action} ACL${name}`, effect: row.action.replace("-related", "") };
}

/** ACLs compete only within a tier. Marking and metering are separate stages too. */
function stageOf(row: RuleRow): string {
  if (row._table === "Logical_Router_Policy") return "policy";
  if (row._table === "QoS") return `${row.direction} ${row.action.size > 0} ${row.bandwidth.size > 0}`;
  const isAfterBalancing = row.direction === "from-lport" && isOn(row.options, "apply-after-lb");
  return `${row.direction} ${isAfterBalancing} tier ${row.tier ?? 0}`;
}

export function collectRules({ context, switches, routers, space }: Survey): { rules: Rule[]; tables: RuleTable[] } {
  const known = new Map<RuleRow, Rule>();
  const tables: RuleTable[] = [];
  const ruleOf = (row: RuleRow, owner: Rule["owner"]): Rule => {
    let rule = known.get(row);
    if (!rule) {
      const { title, effect } = describe(row);
      const whole = `${title} of ${OWNERS[owner._table]} ${owner.name} with priority ${row.priority}`;
      known.set(row, (rule = { row, title: whole, effect, owner, tables: [] }));
    }
    return rule;
  };
  const addTables = (datapath: Switch | Router, all: readonly Rule[]): void => {
    const ports = [...datapath.ports.values()];
    for (const rules of grouped(new Set(all), ({ row }) => stageOf(row)).values()) {
      const [{ row }] = rules;
      const isPolicy = row._table === "Logical_Router_Policy";
      const isEgress = !isPolicy && row.direction === "to-lport";
      const portField = isEgress ? "outport" : "inport";
      const other = isEgress ? "inport" : "outport";
      // Every set carries these terms, so one that no rule asks about is left out.
      const isAsked = rules.some((rule) => rule.row.match.includes(other));
      const others = isAsked ? space.atPorts(other, isPolicy || isEgress ? ports : []) : ALL_PACKETS;
      const arriving = space.sets.and(space.atPorts(portField, ports), others);
      const table: RuleTable = { datapath, portField, arriving, rules };
      tables.push(table);
      for (const rule of rules) rule.tables.push(table);
    }
  };
  for (const datapath of switches) {
    const acls = aclOwnersOf(context, datapath.row).flatMap((owner) => owner.acls.map((acl) => ruleOf(acl, owner)));
    addTables(datapath, [...acls, ...datapath.row.qos_rules.map((qos) => ruleOf(qos, datapath.row))]);
  }
  for (const datapath of routers) {
    addTables(
      datapath,
      datapath.row.policies.map((policy) => ruleOf(policy, datapath.row)),
    );
  }
  return { rules: [...known.values()], tables };
}
