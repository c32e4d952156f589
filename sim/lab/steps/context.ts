import type { Warn } from "../../../datapath/base/errors.ts";
import type { Network } from "../../network/network.ts";
import type { Recording } from "../../trace/trace.ts";
import type { Directory } from "../directory.ts";
import type { Guests } from "../guests.ts";
import type { Mismatch, Outcome } from "../result.ts";
import type { Wires } from "../wires.ts";

/** The parts of a lab that steps work with. */
export interface StepContext {
  readonly network: Network;
  readonly directory: Directory;
  readonly wires: Wires;
  readonly guests: Guests;
  readonly warn: Warn;
  readonly hasOvn: boolean;
}

/** An outcome, with the means to make its trace should that be wanted. */
export interface TracedOutcome extends Outcome {
  /** From a step that judges its own expectation. */
  readonly mismatches?: readonly Mismatch[] | undefined;
  readonly recording?: Recording | undefined;
}
