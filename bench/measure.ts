/** What one run measured, by name. Times are in milliseconds. */
export type Figures = Record<string, number>;

/** Each side of a race has this many tries at a rate, and its best counts. */
export const RATE_RUNS = 3;

export function time(work: () => void): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function perSecond(count: number, work: (round: number) => void): number {
  const spent = time(() => {
    for (let round = 0; round < count; round++) work(round);
  });
  return (1000 * count) / spent;
}
