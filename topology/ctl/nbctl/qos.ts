import type { Qos } from "../../ovsdb/schemas/northbound.ts";
import { isUuid } from "../../ovsdb/uuid.ts";
import { readChoice, readInteger } from "../arguments.ts";
import { sortedBy } from "../listing.ts";
import { getRow, type NbCall, type NbCommands, refuseRepeat } from "./lookup.ts";
import { describeRule, doomedRules, readRuleKey, rulesWith } from "./rules.ts";

function readEffects(call: NbCall): { action: Map<"dscp", number>; bandwidth: Map<"rate" | "burst", number> } {
  const action = new Map<"dscp", number>();
  const bandwidth = new Map<"rate" | "burst", number>();
  for (const word of call.args.slice(4)) {
    const key = readChoice(call, "the setting", word.split("=")[0], ["dscp", "rate", "burst"], word);
    const value = word.slice(key.length + 1);
    if (key === "dscp") action.set(key, readInteger(call, key, value, 0, 63));
    else bandwidth.set(key, readInteger(call, key, value, 1, 0xffff_ffff));
  }
  if (action.size === 0 && !bandwidth.has("rate")) throw call.error("a rule needs dscp= or rate=");
  if (!bandwidth.has("rate") && bandwidth.delete("burst")) call.warn("burst= has no effect without rate=");
  return { action, bandwidth };
}

function addRule(call: NbCall): void {
  const owner = getRow(call, "Logical_Switch", call.args[0]);
  const { direction, priority, match } = readRuleKey(call);
  const effects = readEffects(call);
  if (rulesWith(call, owner.qos_rules, priority, match).some((rule) => rule.direction === direction)) {
    return refuseRepeat(call, `"${owner.name}" already has this rule`, match);
  }
  call.db.add(owner, "qos_rules", call.db.insert("QoS", { direction, priority, match, ...effects }));
}

function deleteRules(call: NbCall): void {
  const owner = getRow(call, "Logical_Switch", call.args[0]);
  const [, uuid = ""] = call.args;
  if (!isUuid(uuid)) return call.db.removeAll(owner, "qos_rules", doomedRules(call, owner.qos_rules));
  const rule = owner.qos_rules.find((row) => row._uuid === uuid.toLowerCase());
  if (!rule) throw call.error(`"${owner.name}" has no rule ${uuid}`, uuid);
  call.db.remove(owner, "qos_rules", rule);
}

function describeQos(rule: Qos): string {
  const effects = [["rate", rule.bandwidth.get("rate")], ["burst", rule.bandwidth.get("burst")], ...rule.action];
  return describeRule(rule) + effects.map(([key, value]) => (value === undefined ? "" : ` ${key}=${value}`)).join("");
}

function listRules(call: NbCall): void {
  const { qos_rules: rules } = getRow(call, "Logical_Switch", call.args[0]);
  call.printAll(
    sortedBy(
      rules,
      (rule) => rule.direction,
      (rule) => -rule.priority,
      (rule) => rule.match,
    ).map(describeQos),
  );
}

export const qosCommands: NbCommands = {
  "qos-add": {
    usage: "[--may-exist] SWITCH DIRECTION PRIORITY MATCH [rate=KBPS [burst=KBITS]] [dscp=N]",
    run: addRule,
  },
  "qos-del": { usage: "SWITCH [DIRECTION|UUID [PRIORITY MATCH]]", run: deleteRules },
  "qos-list": { usage: "SWITCH", run: listRules },
};
