/**
 * Turns a pass through the flow tables into a decision, as Open vSwitch's translation does.
 *
 * The whole pass is worked out before any of it is done. That is why passing a limit drops even the outputs that came
 * earlier, and why a packet does not see the flow that it learns. A pass ends where its result depends on more than
 * the packet: `ct` and a pausing `controller` each leave a `Start` from which another pass goes on.
 */
import { Word } from "../../packet/key.ts";
import type { Decision } from "../execute/decision.ts";
import { sample } from "../observers.ts";
import type { TraceNode } from "../trace.ts";
import { clearActions, runActionSet, writeActions } from "./action-set.ts";
import { bundle } from "./bundle.ts";
import { ct, ctClear } from "./conntrack.ts";
import { outputToPort } from "./egress.ts";
import { move, pop, push, setField, writeMetadata } from "./fields.ts";
import { bucket, group } from "./groups.ts";
import { checkLength, decrementTtl } from "./headers.ts";
import { popVlan, pushVlan } from "./tags.ts";
import { enterBridge } from "./ingress.ts";
import { finTimeout, learn } from "./learn.ts";
import { controller, meter, output, outputToField } from "./output.ts";
import type { Start, Step } from "./start.ts";
import { resubmit } from "./tables.ts";
import { type Manner, RUN_ACTION_SET, type Subject, Translation } from "./translation.ts";
import type { WorkingKey } from "./working-key.ts";

export function translate(
  start: Start,
  packet: Subject,
  working: WorkingKey,
  trace: TraceNode | undefined,
  manner: Manner,
): Decision {
  working.begin(packet.key, start.metadata);
  const pass = new Translation(start, packet, working, trace, manner);
  enterBridge(pass, start.table, 0, start.isAtPort ? "port" : "pause");
  for (let step = pass.nextStep(); step; step = pass.nextStep()) take(pass, step);
  return pass.decision;
}

// prettier-ignore
function take(pass: Translation, step: Step): void {
  switch (step.type) {
    case "resubmit":         return resubmit(pass, step.table ?? pass.call.table, step.port, step.ct);
    case "set_field":        return setField(pass.working, step);
    case "move":             return move(pass.working, step.from, step.to);
    case "push":             return push(pass, step.subfield);
    case "pop":              return pop(pass, step.subfield);
    case "goto_table":       return resubmit(pass, step.table);
    case "clone":            return clone(pass, step.actions);
    case "exit":             return pass.exit();
    case "output":           return output(pass, step.port, step.maxLength);
    case "output_port":      return outputToPort(pass, step.port, step.maxLength);
    case "output_field":     return outputToField(pass, step.from);
    case "bundle":           return bundle(pass, step);
    case "controller":       return controller(pass, step);
    case "meter":            return meter(pass, step.id);
    case "group":            return group(pass, step.id);
    case "bucket":           return bucket(pass, step.group, step.index);
    case "ct":               return ct(pass, step);
    case "ct_clear":         return ctClear(pass);
    case "dec_ttl":          return decrementTtl(pass, step.controllers);
    case "push_vlan":        return pushVlan(pass, step.ethertype);
    case "pop_vlan":         return popVlan(pass);
    case "task":             return step.run(pass);
    case "check_pkt_larger": return checkLength(pass, step.length, step.to);
    case "write_metadata":   return writeMetadata(pass.working, step.value, step.mask);
    case "write_actions":    return writeActions(pass, step.actions);
    case "clear_actions":    return clearActions(pass);
    case "run_action_set":   return runActionSet(pass);
    case "set_queue":        return pass.working.write(Word.skbPriority, step.id);
    case "pop_queue":        return pass.working.write(Word.skbPriority, 0);
    case "learn":            return learn(pass, step);
    case "fin_timeout":      return finTimeout(pass, step.idleTimeout, step.hardTimeout);
    case "sample":           return sample(pass, step);
    case "conjunction":
    case "note":             return;
  }
}

/** A clone runs the pending action set too, on its own copy. */
function clone(pass: Translation, steps: readonly Step[]): void {
  pass.openScope("clone");
  pass.expand(RUN_ACTION_SET);
  pass.expand(steps);
}
