import { type Key, Word } from "../packet/key.ts";
import { VLAN_PRESENT } from "../packet/protocols.ts";
import type { Action } from "./action.ts";
import type { Field, Prerequisite, Subfield } from "./field.ts";
import { fields } from "./fields.ts";
import { type ParseOptions, parseSubfield } from "./names.ts";
import { PREREQUISITES, prerequisiteHint } from "./prerequisites.ts";
import { fault, type Item, type Span } from "./syntax.ts";

export type ActionParser = (item: Item, scope: ActionScope) => Action | Action[];

/** What holds a list of actions. */
export type Container = "flow" | "bucket" | "clone" | "write_actions" | "exec";

/** What is known about packets at one point in a list of actions, so that each action can be checked against it. */
export class ActionScope {
  readonly options: ParseOptions;
  readonly container: Container;
  /** The values that the flow matches. A group's bucket has none: it may serve any flow. */
  readonly key: Key | undefined;
  /** How many VLAN tags a packet is sure to have. */
  tags: number;

  constructor(options: ParseOptions, container: Container, key: Key | undefined) {
    this.options = options;
    this.container = container;
    this.key = key;
    this.tags = key && key[Word.vlanTci] & VLAN_PRESENT ? 1 : 0;
  }

  inside(container: Container): ActionScope {
    const scope = new ActionScope(this.options, container, this.key);
    scope.tags = this.tags;
    return scope;
  }

  /** Whether every packet that gets here meets the prerequisite. */
  ensures(prerequisite: Prerequisite): boolean {
    if (prerequisite === "vlan") return this.tags > 0;
    return this.key !== undefined && PREREQUISITES[prerequisite].holds(this.key);
  }

  require(prerequisite: Prerequisite | undefined, at: Span, what: string): void {
    if (!prerequisite || !this.key || this.options.isDumped || this.ensures(prerequisite)) return;
    throw fault(at, `${what} lacks its prerequisite`, prerequisiteHint(prerequisite));
  }

  source(span: Span): Subfield {
    const sub = parseSubfield(span, this.options);
    this.require(sub.field.prerequisite, span, sub.field.name);
    return sub;
  }

  destination(span: Span): Subfield {
    const sub = parseSubfield(span, this.options);
    this.checkWrite(sub.field, span);
    return sub;
  }

  checkWrite(field: Field, at: Span): void {
    if (!field.writable) throw fault(at, `${field.name} is read-only`);
    const ofConnection = field === fields.ct_mark || field === fields.ct_label;
    if (ofConnection && this.container !== "exec") {
      throw fault(at, `${field.name} can be set only when a connection is committed`, "Use ct(commit,exec(...)).");
    }
    if (!ofConnection && this.container === "exec") throw fault(at, "exec can set only ct_mark and ct_label");
    this.require(field === fields.vlan_vid ? "vlan" : field.prerequisite, at, field.name);
  }
}
