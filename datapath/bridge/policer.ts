import { TokenBucket } from "./token-bucket.ts";

/** An Interface row's ingress_policing columns. A rate of 0 is no limit, and a burst of 0 is the default. */
export interface PolicingConfig {
  /** In kilobits a second, and kilobits. */
  readonly rate?: number | undefined;
  readonly burst?: number | undefined;
  /** In thousands of packets a second, and thousands of packets. */
  readonly kpktsRate?: number | undefined;
  readonly kpktsBurst?: number | undefined;
}

const DEFAULT_BURST_KILOBITS = 8000;
const DEFAULT_BURST_KILOPACKETS = 16;

/** Limits what a port takes in. */
export class Policer {
  dropped = 0;
  private readonly bits: TokenBucket | undefined;
  private readonly packets: TokenBucket | undefined;

  constructor({ rate, burst, kpktsRate, kpktsBurst }: PolicingConfig) {
    this.bits = rate ? new TokenBucket(rate, 1000 * (burst || DEFAULT_BURST_KILOBITS)) : undefined;
    this.packets = kpktsRate ? new TokenBucket(kpktsRate, 1000 * (kpktsBurst || DEFAULT_BURST_KILOPACKETS)) : undefined;
  }

  admits(length: number, now: number): boolean {
    const isAdmitted = (this.packets?.take(1, now) ?? true) && (this.bits?.take(8 * length, now) ?? true);
    if (!isAdmitted) this.dropped++;
    return isAdmitted;
  }
}
