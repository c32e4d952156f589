/** A traced packet goes past the cache. Its latest decisions are kept here, so that dpctl/dump-flows can show them. */
import type { MegaflowCache } from "./execute/cache.ts";
import type { Decision } from "./execute/decision.ts";
import type { Start } from "./translate/start.ts";

export interface TracedPass {
  readonly start: Start;
  readonly decision: Decision;
  readonly terms: readonly number[];
  readonly length: number;
  readonly time: number;
}

const MOST_KEPT = 64;

export class TracedPasses {
  private readonly cache: MegaflowCache;
  private passes: TracedPass[] = [];
  private generation = -1;

  constructor(cache: MegaflowCache) {
    this.cache = cache;
  }

  add(pass: TracedPass): void {
    if (this.current().push(pass) > MOST_KEPT) this.passes.shift();
  }

  /** What empties the cache makes these void too. */
  current(): TracedPass[] {
    if (this.generation !== this.cache.generation) this.passes = [];
    this.generation = this.cache.generation;
    return this.passes;
  }
}
