/** Folds one 32-bit word into a running hash. */
export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Spreads a running hash's bits evenly, as an unsigned number. */
export function finish(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export function hashText(text: string, basis: number = 0): number {
  let hash = basis;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return finish(mix(hash, text.length));
}

/** Seeded chance. Each user forks a stream of its own, so that the order of lazy work changes no answer. */
export class Random {
  readonly seed: number;
  private draws = 0;

  constructor(seed: number) {
    this.seed = seed >>> 0;
  }

  /** A stream that depends only on this one's seed and on `label`. */
  fork(label: string): Random {
    return new Random(hashText(label, this.seed));
  }

  uint32(): number {
    return finish(this.seed + Math.imul(++this.draws, 0x9e3779b9));
  }

  /** A whole number from 0 up to, but not including, `bound`. */
  below(bound: number): number {
    return Math.floor((this.uint32() / 2 ** 32) * bound);
  }
}
