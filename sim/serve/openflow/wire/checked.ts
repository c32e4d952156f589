import { InputError } from "../../../../datapath/base/errors.ts";
import { type ErrorKind, OpenFlowError } from "./errors.ts";

/**
 * Matches, actions and groups are decoded to the text that `ovs-ofctl` takes, and then parsed. So a flow is checked by
 * one set of rules however it arrives. This turns what those rules refuse into OpenFlow's errors.
 */
export function checked<Result>(kind: ErrorKind, work: () => Result, lackingKind: ErrorKind = kind): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new OpenFlowError(error.message.includes("prerequisite") ? lackingKind : kind, error.message);
  }
}
