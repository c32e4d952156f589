import { type Action, ReservedPort } from "../../openflow/action.ts";
import { type Key, Word } from "../../packet/key.ts";
import type { Bridge } from "../bridge.ts";
import { DecisionSet } from "../execute/decision.ts";
import type { Writes } from "../execute/operation.ts";
import type { Port } from "../port.ts";
import { REGISTER_WORDS } from "../snapshot.ts";
import type { FlowEntry } from "../tables/flow-entry.ts";
import type { GroupEntry } from "../tables/group-table.ts";
import type { Translation } from "./translation.ts";

/** An action, or one of the pieces into which translation breaks an action. */
export type Step =
  | Action
  | { readonly type: "run_action_set" }
  | { readonly type: "bucket"; readonly group: GroupEntry; readonly index: number }
  /** Unlike `output`, it does not skip the input port. */
  | { readonly type: "output_port"; readonly port: number; readonly maxLength: number | undefined }
  | { readonly type: "task"; readonly run: (pass: Translation) => void };

/** The top of the stack of `push` and `pop`. It never changes, so saving the stack is keeping a reference. */
export interface Stack {
  /** Least significant first. */
  readonly words: readonly number[];
  /** Of the whole stack. */
  readonly bytes: number;
  readonly below: Stack | undefined;
}

/** Steps that are still to be taken for the flow `entry` of `table`. */
export interface PendingSteps {
  readonly steps: readonly Step[];
  readonly table: number;
  readonly entry: FlowEntry | undefined;
}

/** What a pass hands on to the one that continues it, beside the packet's fields. */
export interface Paused {
  /** Outermost first. */
  readonly calls: readonly PendingSteps[];
  readonly stack: Stack | undefined;
  readonly actionSet: readonly Action[];
  /** A bit for each mirror that has had its copy. */
  readonly mirrored?: number | undefined;
  /** Nothing came before: the calls are a controller's own actions. */
  readonly isPacketOut?: boolean | undefined;
  /** A controller made the packet, in this pass or an earlier one, and named no port that it came in by. */
  readonly isPortless?: boolean | undefined;
}

/** Where a pass begins: at a port, after conntrack, or where a controller says. */
export class Start {
  readonly bridge: Bridge;
  /** The table to look in first, if any. */
  readonly table: number | undefined;
  /** The registers that are not zero, and the tunnel fields that earlier passes have set. */
  readonly metadata: Writes;
  readonly paused: Paused;
  readonly decisions: DecisionSet = new DecisionSet();

  constructor(bridge: Bridge, table: number | undefined, metadata: Writes, paused: Paused) {
    this.bridge = bridge;
    this.table = table;
    this.metadata = metadata;
    this.paused = paused;
  }

  get isAtPort(): boolean {
    return this.paused === NOTHING_PAUSED;
  }
}

const NOTHING_PAUSED: Paused = { calls: [], stack: undefined, actionSet: [] };

/** The registers start as zero, or as they are in `key`. */
export function startAtPort({ bridge, ofport }: Pick<Port, "bridge" | "ofport">, key?: Key): Start {
  const metadata = [Word.inPort, -1, ofport, Word.actsetOutput, -1, ReservedPort.unset];
  return new Start(bridge, 0, key ? [...metadata, ...registersOf(key)] : metadata, NOTHING_PAUSED);
}

export function startFromKey(bridge: Bridge, paused: Paused, key: Key): Start {
  return new Start(bridge, undefined, [Word.actsetOutput, -1, ReservedPort.unset, ...registersOf(key)], paused);
}

function registersOf(key: Key): number[] {
  const writes: number[] = [];
  for (let word = 0; word < REGISTER_WORDS; word++) if (key[word] !== 0) writes.push(word, -1, key[word]);
  return writes;
}
