import { clamp } from "../../datapath/base/numbers.ts";
import type { Chassis } from "../network/chassis.ts";
import { MAX_TIMER_MILLISECONDS } from "./limits.ts";
import type { Audience, LiveLab } from "./live-lab.ts";

/** Also the shortest interval that Open vSwitch takes. */
const DEFAULT_INTERVAL_MILLISECONDS = 5000;

/**
 * A switch writes its status and statistics only on request. While its database has clients, this asks when one
 * connects, when the database changes, and once every `stats-update-interval`.
 */
export class StatusUpdates implements Audience {
  private readonly chassis: Chassis;
  private readonly live: LiveLab;
  private clients = 0;
  private seenVersion = -1;
  private timer: NodeJS.Timeout | undefined;

  constructor(chassis: Chassis, live: LiveLab) {
    this.chassis = chassis;
    this.live = live;
  }

  clientCame(): void {
    this.clients++;
    this.chassis.wake();
    this.live.audiences.add(this);
    this.update();
  }

  clientLeft(): void {
    if (--this.clients > 0) return;
    clearTimeout(this.timer);
    this.live.audiences.delete(this);
  }

  refresh(): void {
    const { chassis } = this;
    if (this.seenVersion !== chassis.db.version) chassis.refreshStatus();
    this.seenVersion = chassis.db.version;
  }

  publish(): void {}

  private update(): void {
    const given = Number(this.chassis.db.first("Open_vSwitch")?.other_config.get("stats-update-interval"));
    const interval = clamp(given || 0, DEFAULT_INTERVAL_MILLISECONDS, MAX_TIMER_MILLISECONDS);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.live.guard(() => this.update()), interval);
    this.seenVersion = -1;
    this.live.settle();
  }
}
