/** A traced packet goes past the cache. Its latest passes are kept here, so that dpctl/dump-flows can show them. */
import { KEY_WORDS } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";
import type { MegaflowCache } from "./execute/cache.ts";
import type { Decision } from "./execute/decision.ts";
import type { Start } from "./translate/start.ts";
import { translate } from "./translate/translate.ts";
import { WorkingKey } from "./translate/working-key.ts";

interface TracedPass {
  readonly start: Start;
  readonly wireLength: number;
  readonly length: number;
  readonly time: number;
}

const MOST_KEPT = 64;
const NO_FRAME = new Uint8Array(0);

export class TracedPasses {
  private readonly cache: MegaflowCache;
  /** Two rings. */
  private readonly passes: TracedPass[] = [];
  private keys: Int32Array | undefined = undefined;
  private count = 0;
  private generation = -1;

  constructor(cache: MegaflowCache) {
    this.cache = cache;
  }

  add(start: Start, { key, wireLength, length }: Packet, time: number): void {
    // What empties the cache makes these void too.
    if (this.generation !== this.cache.generation) this.count = 0;
    this.generation = this.cache.generation;
    const slot = this.count++ % MOST_KEPT;
    this.passes[slot] = { start, wireLength, length, time };
    (this.keys ??= new Int32Array(MOST_KEPT * KEY_WORDS)).set(key, slot * KEY_WORDS);
  }

  /** The decisions that the cache would have kept. They are made only now, as few traces are followed by a dump. */
  decisions(): (TracedPass & { readonly decision: Decision })[] {
    const { passes, keys, count } = this;
    if (!keys || this.generation !== this.cache.generation) return [];
    const working = new WorkingKey();
    const kept = Math.min(count, MOST_KEPT);
    return Array.from({ length: kept }, (_, index) => {
      const slot = (count - kept + index) % MOST_KEPT;
      const { start, wireLength } = passes[slot];
      const packet = { key: keys.subarray(slot * KEY_WORDS, (slot + 1) * KEY_WORDS), wireLength, frame: NO_FRAME };
      const decision = translate(start, packet, working, undefined, { findsTerms: true, isDry: true });
      decision.terms = working.examinedTerms();
      return { ...passes[slot], decision };
    });
  }
}
