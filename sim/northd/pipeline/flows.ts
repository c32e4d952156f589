import type { DropReason } from "../../../datapath/bridge/trace.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { LogicalFlow } from "../../lflow/logical-flow.ts";
import { always, type Code, next, verbatim } from "./code.ts";
import type { Stage } from "./stages.ts";

/** Every reason for which a logical flow of northd's stops a packet. */
export type DropCode =
  | "vlan-tagged"
  | "multicast-source"
  | "port-disabled"
  | "port-security"
  | "acl-drop"
  | "acl-reject"
  | "acl-default"
  | "connection-invalid"
  | "connection-blocked"
  | "no-backend"
  | "no-backend-reject"
  | "affinity-learnt"
  | "unknown-mac"
  | "unregistered-multicast"
  | "wrong-chassis"
  | "not-for-router"
  | "martian"
  | "not-forwarded"
  | "router-address"
  | "router-reject"
  | "ttl-expired"
  | "too-large"
  | "no-route"
  | "discard-route"
  | "policy-drop"
  | "nat-untranslated"
  | "nat-filtered"
  | "virtual-port-unbound"
  | "unknown";

/** Why a packet stops, and what is done instead of forwarding it if that is more than dropping it. */
export interface Refusal extends DropReason<DropCode> {
  readonly actions?: Code;
}

/** A comment, because `drop;` may not follow other actions. */
export const thenDrop = verbatim("/* drop */");

/** Collects flows, and marks each with the row that called for it. */
export class Flows {
  readonly list: LogicalFlow[];
  private readonly cause: AnyRow;

  constructor(cause: AnyRow, list: LogicalFlow[] = []) {
    this.cause = cause;
    this.list = list;
  }

  /** Adds to the same list, on behalf of another row. */
  for(cause: AnyRow): Flows {
    return new Flows(cause, this.list);
  }

  add(stage: Stage, priority: number, match: Code, actions: Code, drop?: DropReason<DropCode>): void {
    const { pipeline, table, name } = stage;
    this.list.push({ pipeline, table, stage: name, priority, match, actions, cause: this.cause, drop });
  }

  drop(stage: Stage, priority: number, match: Code, { code, text, actions }: Refusal): void {
    this.add(stage, priority, match, actions ?? verbatim("drop;"), { code, text });
  }

  /** Lets packets that match nothing else move on, in the stages that are declared so. */
  passByDefault(pipeline: Readonly<Record<string, Stage>>): void {
    for (const stage of Object.values(pipeline)) if (stage.passes) this.add(stage, 0, always, next);
  }
}
