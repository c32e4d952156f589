/** Lets through `rate` tokens a millisecond on average, and `size` at once. It starts full. */
export class TokenBucket {
  private readonly rate: number;
  private readonly size: number;
  private tokens: number;
  private filled = 0;

  constructor(rate: number, size: number) {
    this.rate = rate;
    this.size = size;
    this.tokens = size;
  }

  /** Takes `cost` tokens if there are that many, and none otherwise. */
  take(cost: number, now: number): boolean {
    this.tokens = Math.min(this.size, this.tokens + (now - this.filled) * this.rate);
    this.filled = now;
    if (this.tokens < cost) return false;
    this.tokens -= cost;
    return true;
  }
}
