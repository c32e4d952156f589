import { InputError } from "../../../datapath/base/errors.ts";

/** OpenFlow flows that one match may compile to, and steps that multiplying it out may take. */
export const MAX_MATCH_FLOWS = 500_000;

export function tooManyFlows(): InputError {
  return new InputError(`the match expands to more than ${MAX_MATCH_FLOWS} OpenFlow flows`, {
    hint: "Use sets on single fields in place of || between different fields, or split it into several rules.",
  });
}
