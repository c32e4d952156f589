/**
 * One end of a BFD session (RFC 5880, asynchronous mode), apart from how its messages travel.
 *
 * A change of state is announced at once, so two ends that can reach each other come up within one instant. After that
 * a message costs one timer. The detection timer is not moved by each arrival: when it fires, it looks at the time of
 * the last one and sets itself again.
 */
import type { Clock, Timer } from "../base/clock.ts";
import type { Random } from "../base/random.ts";
import type { Bfd, BfdState } from "../packet/layers.ts";

/** Intervals are in milliseconds. */
export interface BfdTiming {
  readonly minTx: number;
  readonly minRx: number;
  readonly multiplier: number;
  /** Tells the peer not to forward this way, though the session is up. */
  readonly concatenatedPathDown: boolean;
  /** The `minRx` to ask for while no data arrives. */
  readonly decayMinRx?: number | undefined;
  /** Whether data that arrives shows that the path works, even when the session has failed. */
  readonly forwardsIfReceiving?: boolean | undefined;
}

const Diagnostic = {
  none: 0,
  expired: 1,
  neighborDown: 3,
  pathDown: 5,
  concatenatedPathDown: 6,
  reversePathDown: 8,
} as const;

export interface BfdStatus {
  readonly state: BfdState;
  readonly diagnostic: number;
  readonly remoteState: BfdState;
  readonly remoteDiagnostic: number;
  readonly forwarding: boolean;
  readonly flaps: number;
}

interface BfdHost {
  readonly clock: Clock;
  readonly random: Random;
  /** Gets the same object for as long as the message is the same. */
  send(message: Bfd): void;
  statusChanged(status: BfdStatus): void;
  /** How many packets other than BFD's own have arrived. */
  dataPackets(): number;
}

export const MICROSECONDS = 1000;
/** A session that is not up sends no faster than this. */
const SLOW_INTERVAL = 1000;
/** The least time without data before a session decays. */
const SHORTEST_DECAY = 2000;
/** Data stands in for the peer's messages for at most this many intervals. */
const LONGEST_SILENCE = 100;
const BLOCKING: readonly number[] = [Diagnostic.pathDown, Diagnostic.concatenatedPathDown, Diagnostic.reversePathDown];

function nextState(local: BfdState, remote: BfdState): BfdState {
  if (remote === "admin_down") return "down";
  if (local === "down") return remote === "down" ? "init" : remote === "init" ? "up" : "down";
  if (remote === "down") return local === "init" ? "init" : "down";
  return "up";
}

export class BfdSession {
  status: BfdStatus = {
    state: "down",
    diagnostic: 0,
    remoteState: "down",
    remoteDiagnostic: 0,
    forwarding: false,
    flaps: 0,
  };
  private readonly host: BfdHost;
  readonly discriminator: number;
  timing: BfdTiming;
  /** The last message from the peer, until it falls silent. */
  remote: Bfd | undefined;
  private heardAt = -Infinity;
  /** When data was last noticed, and how much had come by then. */
  private dataAt = -Infinity;
  private dataSeen = 0;
  private upAt = 0;
  private isDecayed = false;
  private message: Bfd | undefined;
  private isPolling = false;
  private owesFinal = false;
  private sendTimer: Timer | undefined;
  private detectTimer: Timer | undefined;

  constructor(host: BfdHost, timing: BfdTiming) {
    this.host = host;
    this.timing = timing;
    this.discriminator = host.random.uint32() || 1;
    this.announce();
  }

  configure(timing: BfdTiming): void {
    this.timing = timing;
    this.isDecayed = false;
    this.isPolling = this.status.state === "up";
    this.announce();
    this.watch();
  }

  stop(): void {
    this.sendTimer?.cancel();
    this.detectTimer?.cancel();
  }

  receive(message: Bfd): void {
    const { state, yourDiscriminator: yours, diagnostic = 0 } = message;
    if (message.multiplier === 0 || message.myDiscriminator === 0) return;
    if (yours === 0 ? state === "init" || state === "up" : yours !== this.discriminator) return;
    const before = this.remote;
    this.remote = message;
    this.heardAt = this.host.clock.now;
    if (message.final && this.isPolling) [this.isPolling, this.message] = [false, undefined];
    if (message.poll) this.owesFinal = true;
    if (message.poll || message.myDiscriminator !== before?.myDiscriminator || message.minRx !== before.minRx)
      this.announce();
    if (message.minTx !== before?.minTx || message.multiplier !== before.multiplier) this.watch();
    const next = nextState(this.status.state, state);
    const fell = next === "down" && this.status.state !== "down";
    this.enter(next, fell ? Diagnostic.neighborDown : this.status.diagnostic, state, diagnostic);
  }

  private enter(state: BfdState, diagnostic: number, remoteState: BfdState, remoteDiagnostic: number): void {
    const old = this.status;
    const forwarding = (state === "up" || this.isVouchedFor()) && !BLOCKING.includes(remoteDiagnostic);
    const isSame = state === old.state && remoteState === old.remoteState && remoteDiagnostic === old.remoteDiagnostic;
    if (isSame && forwarding === old.forwarding) return;
    const flaps = old.flaps + (forwarding === old.forwarding ? 0 : 1);
    this.status = {
      state,
      diagnostic: state === "up" ? Diagnostic.none : diagnostic,
      remoteState,
      remoteDiagnostic,
      forwarding,
      flaps,
    };
    if (state !== old.state) {
      this.upAt = this.host.clock.now;
      // Coming up shortens the interval, and the peer must confirm that it knows.
      this.isPolling = state === "up" && this.timing.minTx < SLOW_INTERVAL;
      this.announce();
    }
    this.host.statusChanged(this.status);
  }

  private isVouchedFor(): boolean {
    const { forwardsIfReceiving, minRx, multiplier } = this.timing;
    if (!forwardsIfReceiving) return false;
    const { now } = this.host.clock;
    return now - this.noticeData() < multiplier * minRx && now - this.heardAt < LONGEST_SILENCE * minRx;
  }

  /** Returns when data was last noticed. Arrivals are only counted, so that they cost nothing. */
  private noticeData(): number {
    const packets = this.host.dataPackets();
    if (packets !== this.dataSeen) [this.dataSeen, this.dataAt] = [packets, this.host.clock.now];
    return this.dataAt;
  }

  private followData(): void {
    const { decayMinRx = 0, minRx } = this.timing;
    const { state, diagnostic, remoteState, remoteDiagnostic } = this.status;
    const idleFor = this.host.clock.now - Math.max(this.noticeData(), this.upAt);
    const isDecayed = state === "up" && decayMinRx > minRx && idleFor >= Math.max(decayMinRx, SHORTEST_DECAY);
    if (isDecayed !== this.isDecayed) [this.isDecayed, this.isPolling, this.message] = [isDecayed, true, undefined];
    this.enter(state, diagnostic, remoteState, remoteDiagnostic);
  }

  get minRx(): number {
    return (this.isDecayed && this.timing.decayMinRx) || this.timing.minRx;
  }

  get minTx(): number {
    return this.status.state === "up" ? this.timing.minTx : Math.max(this.timing.minTx, SLOW_INTERVAL);
  }

  private announce(): void {
    this.message = undefined;
    this.sendTimer?.cancel();
    this.sendTimer = this.host.clock.after(0, this.transmit);
  }

  private readonly transmit = (): void => {
    const { clock, random } = this.host;
    if (this.timing.decayMinRx || this.timing.forwardsIfReceiving) this.followData();
    const message = this.message ?? this.compose();
    this.message = this.owesFinal ? undefined : message;
    this.owesFinal = false;
    const interval = Math.max(this.minTx, (this.remote?.minRx ?? 0) / MICROSECONDS);
    // RFC 5880, 6.8.7: up to a quarter early, and at least a tenth when one loss is fatal.
    const percent = 75 + random.below(this.timing.multiplier === 1 ? 16 : 26);
    this.sendTimer = clock.after(Math.ceil((interval * percent) / 100), this.transmit);
    this.host.send(message);
  };

  private compose(): Bfd {
    const { state, diagnostic } = this.status;
    return {
      state,
      diagnostic: this.timing.concatenatedPathDown ? Diagnostic.concatenatedPathDown : diagnostic,
      poll: this.isPolling && !this.owesFinal,
      final: this.owesFinal,
      multiplier: this.timing.multiplier,
      myDiscriminator: this.discriminator,
      yourDiscriminator: this.remote?.myDiscriminator ?? 0,
      minTx: this.minTx * MICROSECONDS,
      minRx: this.minRx * MICROSECONDS,
    };
  }

  private readonly watch = (): void => {
    const { remote, host } = this;
    this.detectTimer?.cancel();
    if (!remote) return;
    const detectionTime = remote.multiplier * Math.max(this.minRx, Math.ceil(remote.minTx / MICROSECONDS));
    const remaining = this.heardAt + detectionTime - host.clock.now;
    if (remaining > 0) this.detectTimer = host.clock.after(remaining, this.watch);
    else {
      this.remote = this.message = undefined;
      this.enter(
        "down",
        this.status.state === "down" ? this.status.diagnostic : Diagnostic.expired,
        "down",
        Diagnostic.none,
      );
    }
  };
}
