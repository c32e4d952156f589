import type { Operation } from "./operation.ts";

interface Link<Of extends Operation> {
  readonly kind: Of["kind"];
  readonly operation: Of;
  /** What a fork does to its copy. */
  readonly branch: Plan | undefined;
  readonly next: Plan | undefined;
}

type LinkOf<Of> = Of extends Operation ? Link<Of> : never;

/** Operations as a chain of links that all have one shape, so that V8 reads their kinds quickly. */
export type Plan = LinkOf<Operation>;

/** The last operation has no need of a copy, as nothing else will see the packet. So a fork there is spliced in. */
export function planOf(operations: readonly Operation[]): Plan | undefined {
  let next: Plan | undefined;
  for (let at = operations.length - 1; at >= 0; at--) {
    const operation = operations[at];
    const { kind } = operation;
    const branch = kind === "fork" ? planOf(operation.operations) : undefined;
    next = kind === "fork" && at === operations.length - 1 ? branch : ({ kind, operation, branch, next } as Plan);
  }
  return next;
}
