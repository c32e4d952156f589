/** What one conversation did, in terms that mean the same in another network. */
import type { TracedOutcome } from "../../lab/steps/context.ts";
import { lookupsOf } from "../../trace/branches.ts";
import type { Cause, Drop } from "../../trace/model.ts";
import { datapathName, type Names } from "../../trace/names.ts";
import { type Result, resultOf } from "../reach/prober.ts";

export interface Observation {
  /** Missing if the network has no such pair. */
  readonly result: Result | undefined;
  readonly drop: Drop | undefined;
  /** The switches and routers that the request crossed, and the chassis. */
  readonly datapaths: readonly string[];
  readonly chassis: readonly string[];
  /** Who got the request, and from which address it seemed to come. */
  readonly server: string | undefined;
  readonly seenAs: string | undefined;
  /** The rules that the request met, in order. */
  readonly rules: readonly Cause[];
}

export function observe(outcome: TracedOutcome | undefined, names: Names): Observation {
  const datapaths: string[] = [];
  const rules = new Map<string, Cause>();
  for (const lookup of lookupsOf(outcome?.recording?.requestBranch() ?? [])) {
    const datapath = names.isOvn(lookup) ? names.datapathOf(lookup.key) : undefined;
    if (datapath && datapaths.at(-1) !== datapathName(datapath)) datapaths.push(datapathName(datapath));
    const cause = names.cause(lookup.flow);
    if (cause?.rule !== undefined) rules.set(cause.rule, cause);
  }
  return {
    result: outcome && resultOf(outcome),
    drop: outcome?.drop,
    datapaths,
    chassis: outcome?.via ?? [],
    server: outcome?.server?.name,
    seenAs: outcome?.server?.peer,
    rules: [...rules.values()],
  };
}
