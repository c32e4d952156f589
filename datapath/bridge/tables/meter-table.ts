import { InputError } from "../../base/errors.ts";
import type { Meter } from "../../openflow/flow.ts";
import type { Bridge } from "../bridge.ts";
import { type Counter, credit, newCounter } from "../counter.ts";
import { TokenBucket } from "../token-bucket.ts";

/** A token is a bit, or a thousandth of a packet, so that either kind of rate is in tokens a millisecond. */
const TOKENS_PER_UNIT = 1000;

export class MeterEntry {
  readonly meter: Meter;
  readonly created: number;
  readonly input: Counter = newCounter();
  /** What each band has dropped. */
  readonly bands: readonly Counter[];
  private readonly buckets: readonly TokenBucket[];

  constructor(meter: Meter, created: number) {
    this.meter = meter;
    this.created = created;
    this.bands = meter.bands.map(newCounter);
    this.buckets = meter.bands.map(({ rate, burst }) => new TokenBucket(rate, TOKENS_PER_UNIT * (burst || rate)));
  }

  /** Every band is charged. Of those that the packet exceeds, the one with the highest rate drops it. */
  admits(length: number, now: number): boolean {
    const { unit, bands } = this.meter;
    const cost = unit === "kbps" ? 8 * length : TOKENS_PER_UNIT;
    let exceeded = -1;
    for (let band = 0; band < bands.length; band++) {
      if (this.buckets[band].take(cost, now)) continue;
      if (exceeded < 0 || bands[band].rate > bands[exceeded].rate) exceeded = band;
    }
    credit(this.input, 1, length, now);
    if (exceeded >= 0) credit(this.bands[exceeded], 1, length, now);
    return exceeded < 0;
  }
}

export class MeterTable {
  private readonly bridge: Bridge;
  private readonly entries = new Map<number, MeterEntry>();

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  /** Among the meters installed so far. */
  entry(id: number): MeterEntry | undefined {
    return this.entries.get(id);
  }

  get(id: number): Meter | undefined {
    this.bridge.pager?.prepareAll();
    return this.entries.get(id)?.meter;
  }

  /** In order of ID. */
  list(): MeterEntry[] {
    this.bridge.pager?.prepareAll();
    return [...this.entries.values()].sort((a, b) => a.meter.id - b.meter.id);
  }

  /** For a pager: adds or replaces a meter, and leaves the cache be. */
  install(meter: Meter, created: number = this.bridge.switch.clock.now): void {
    this.entries.set(meter.id, new MeterEntry(meter, created));
  }

  /** For a pager: removes a meter, and leaves the cache and the flows be. */
  uninstall(id: number): void {
    this.entries.delete(id);
  }

  add(meter: Meter): void {
    if (this.get(meter.id)) throw new InputError(`meter ${meter.id} already exists`, { hint: "Use mod-meter." });
    this.install(meter);
    this.bridge.switch.invalidate();
  }

  modify(meter: Meter): void {
    if (!this.get(meter.id)) throw new InputError(`there is no meter ${meter.id}`, { hint: "Use add-meter." });
    this.install(meter);
    this.bridge.switch.invalidate();
  }

  /** Deletes a meter, and every flow that uses it. */
  delete(id: number): void {
    this.bridge.flows.delete({ meter: id });
    this.uninstall(id);
    this.bridge.switch.invalidate();
  }
}
