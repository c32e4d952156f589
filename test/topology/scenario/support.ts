import { InputError, formatSource } from "../../../datapath/base/errors.ts";
import { checkActions, checkMatch } from "../../../sim/lflow/check.ts";
import { parseScenario } from "../../../topology/scenario/load.ts";

export function parse(text: string) {
  return parseScenario(text, "lab.yaml", { checkMatch, checkActions });
}

/** The `InputError` that `action` throws, as "place: cause | hint". */
export function refusal(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${error.source ? formatSource(error.source) : "nowhere"}: ${error.message} | ${error.hint ?? ""}`;
  }
  throw new Error("the input was accepted");
}
