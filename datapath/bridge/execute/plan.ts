import type { Operation } from "./operation.ts";

interface Link<Of extends Operation> {
  readonly kind: Of["kind"];
  readonly operation: Of;
  /** What a fork does to its copy. It is planned when it first runs, as forks may nest deeper than the stack. */
  branch: Plan | undefined;
  next: Plan | undefined;
}

type LinkOf<Of> = Of extends Operation ? Link<Of> : never;

/** Operations as a chain of links that all have one shape, so that V8 reads their kinds quickly. */
export type Plan = LinkOf<Operation>;

/** The last operation has no need of a copy, as nothing else will see the packet. So a fork there is spliced in. */
export function planOf(list: readonly Operation[]): Plan | undefined {
  let first: Plan | undefined;
  let last: Plan | undefined;
  for (let operations = list, at = 0; at < operations.length;) {
    const operation = operations[at++];
    if (operation.kind === "fork" && at === operations.length) {
      operations = operation.operations;
      at = 0;
      continue;
    }
    const link = { kind: operation.kind, operation, branch: undefined, next: undefined } as Plan;
    if (last) last.next = link;
    else first = link;
    last = link;
  }
  return first;
}
