import { InputError } from "../../../datapath/base/errors.ts";
import type { Action } from "../../../datapath/openflow/action.ts";
import { type Field, isWholeField, type Subfield, subfield } from "../../../datapath/openflow/field.ts";
import { reg } from "../../../datapath/openflow/fields.ts";
import type { Group } from "../../../datapath/openflow/flow.ts";
import { ones } from "../../../datapath/packet/address.ts";
import { Register } from "../layout.ts";
import type { LogicalFlow, Pipeline } from "../logical-flow.ts";
import { controllerAction, type PinctrlRequest } from "../requests.ts";
import type { CompileScope } from "../scope.ts";

export type FlowPlace = Pick<LogicalFlow, "pipeline" | "table" | "controllerMeter" | "dialect">;

/** Sets the bits of `target` that `mask` selects. */
export function load(target: Subfield, value: bigint, mask: bigint = ones(target.bits)): Action {
  const { field, offset, bits } = target;
  const all = ones(bits);
  if (isWholeField(target) && mask === all) return { type: "set_field", field, value: value & all };
  const shift = BigInt(offset);
  return { type: "set_field", field, value: (value & mask & all) << shift, mask: (mask & all) << shift };
}

export function flag(bit: number): Subfield {
  return subfield(reg(Register.flags), bit, 1);
}

/** Collects the OpenFlow actions and groups of one logical flow. */
export class Encoder {
  readonly scope: CompileScope;
  readonly flow: FlowPlace;
  readonly actions: Action[] = [];
  readonly groups: Group[];

  constructor(scope: CompileScope, flow: FlowPlace, groups: Group[] = []) {
    this.scope = scope;
    this.flow = flow;
    this.groups = groups;
  }

  emit(...actions: Action[]): void {
    this.actions.push(...actions);
  }

  resubmit(table: number): void {
    this.actions.push({ type: "resubmit", table });
  }

  /** The actions that `encode` writes, kept apart for a clone, a bucket or the controller. */
  nested(encode: (out: Encoder) => void): Action[] {
    const inner = new Encoder(this.scope, this.flow, this.groups);
    encode(inner);
    return inner.actions;
  }

  /** The OpenFlow table of a logical one. By default, of the one after this flow's. */
  table(pipeline: Pipeline = this.flow.pipeline, table: number = this.flow.table + 1): number {
    const { layout } = this.scope;
    const count = pipeline === "ingress" ? layout.remoteOutput - layout.ingress : layout.saveInPort - layout.egress;
    if (table >= count) throw new InputError(`the ${pipeline} pipeline ends at table ${count - 1}, before ${table}`);
    return layout[pipeline] + table;
  }

  /** With `pause`, the packet waits for the controller and then goes on from here. */
  askController(request: PinctrlRequest, options: { pause?: boolean; meter?: string | undefined } = {}): void {
    const meter = options.meter ?? this.flow.controllerMeter;
    const meterId = meter === undefined ? undefined : this.scope.meterId(meter);
    this.actions.push(controllerAction(request, options.pause ?? false, meterId));
  }

  /** Goes to a select group. `description` must say all that tells it from other groups. */
  select(description: string, group: Omit<Group, "id" | "type">): void {
    const id = this.scope.groupId(description);
    this.groups.push({ id, type: "select", ...group });
    this.actions.push({ type: "group", id });
  }

  /** Runs `body` with each argument in the field where a lookup table or the controller expects it. */
  withArguments(args: readonly (readonly [from: Subfield, to: Field])[], body: () => void): void {
    const moved = args.filter(([from, to]) => from.field !== to);
    for (const [, to] of moved) this.emit({ type: "push", subfield: subfield(to) });
    // Going by way of the stack keeps one argument from overwriting the source of another.
    for (const [from] of moved.toReversed()) this.emit({ type: "push", subfield: from });
    for (const [, to] of moved) this.emit({ type: "pop", subfield: subfield(to) });
    body();
    for (const [, to] of moved.toReversed()) this.emit({ type: "pop", subfield: subfield(to) });
  }
}
