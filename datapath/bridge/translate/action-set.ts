import { type Action, ReservedPort } from "../../openflow/action.ts";
import { Word } from "../../packet/key.ts";
import type { Translation } from "./translation.ts";

const BEFORE_WRITES = ["pop_vlan", "push_vlan", "dec_ttl"] as const;
const FINAL = ["group", "output", "resubmit", "ct_clear", "ct"] as const;

function slotOf(action: Action): Action["type"] {
  return action.type === "controller" || action.type === "output_field" ? "output" : action.type;
}

/** The list that an action set, or a group's bucket, stands for: one action of each kind, in a fixed order. */
export function actionsOfSet(set: readonly Action[]): Action[] {
  const last = (type: Action["type"]): Action[] => set.filter((action) => slotOf(action) === type).slice(-1);
  const [final] = FINAL.flatMap(last);
  if (!final) return [];
  const writes = set.filter(({ type }) => type === "set_field" || type === "move");
  return [...last("meter"), ...BEFORE_WRITES.flatMap(last), ...writes, ...last("set_queue"), final];
}

export function writeActions(pass: Translation, actions: readonly Action[]): void {
  pass.actionSet = [...pass.actionSet, ...actions];
  const final = actionsOfSet(pass.actionSet).at(-1);
  const port = final?.type === "controller" ? ReservedPort.controller : ReservedPort.unset;
  pass.working.write(Word.actsetOutput, final?.type === "output" ? final.port : port);
}

export function clearActions(pass: Translation): void {
  pass.actionSet = [];
  pass.working.write(Word.actsetOutput, ReservedPort.unset);
}

export function runActionSet(pass: Translation): void {
  if (pass.actionSet.length === 0) return;
  const actions = actionsOfSet(pass.actionSet);
  pass.actionSet = [];
  pass.expand(actions);
}
