/**
 * The Spanning Tree Protocol of IEEE 802.1D-1998. The root says hello, and each bridge passes that on by the ports on
 * whose wire it has the best offer. A port listens and then learns, each for the forward delay, before it forwards.
 */
import type { Timer } from "../base/clock.ts";
import { type Announcement, type Bpdu, BpduFlag, compareVectors } from "./bpdu.ts";
import { SpanningTree, TreePort, type TreePortConfig } from "./tree.ts";

/** The least time between two frames from a port, in milliseconds. */
const HOLD_TIME = 1000;
/** What each bridge adds to a message's age, in seconds. */
const AGE_INCREMENT = 1 / 256;

class StpPort extends TreePort {
  /** When the root sent what the port last heard. It is missing while the port's vector is its own. */
  heardFrom: number | undefined = undefined;
  owesAck = false;
  heldUntil = 0;
  holdTimer: Timer | undefined = undefined;
  ageTimer: Timer | undefined = undefined;
  delayTimer: Timer | undefined = undefined;
}

export class Stp extends SpanningTree<StpPort> {
  readonly protocol = "STP";
  /** Whether the root says that the topology is changing. */
  private isChanging = false;
  private helloTimer: Timer | undefined = undefined;
  /** Runs while the root says so, or until it acknowledges that it has been told. */
  private changeTimer: Timer | undefined = undefined;

  override stop(): void {
    super.stop();
    this.helloTimer?.cancel();
    this.changeTimer?.cancel();
  }

  protected newPort(config: TreePortConfig): StpPort {
    return new StpPort(config);
  }

  protected linkChanged(port: StpPort): void {
    for (const timer of [port.holdTimer, port.ageTimer, port.delayTimer]) timer?.cancel();
    port.heardFrom = port.holdTimer = undefined;
    port.owesAck = false;
    this.setState(port, port.isLinkUp ? "blocking" : "disabled");
  }

  protected receive(port: StpPort, bpdu: Bpdu): boolean {
    if (bpdu.kind === "rapid") return false;
    if (bpdu.kind !== "notification") this.hear(port, bpdu);
    else if (port.role === "designated") {
      this.detectChange();
      port.owesAck = true;
      this.announce(port);
    }
    return true;
  }

  protected update(): void {
    const ports = [...this.ports.values()];
    const wasRoot = this.helloTimer !== undefined;
    this.chooseRoot(ports.filter(({ heardFrom }) => heardFrom !== undefined));
    if (!this.rootPort) this.rootTimes = this.config.times;
    if (wasRoot !== !this.rootPort) this.changeReign();
    for (const port of ports) this.assignRole(port);
  }

  private hear(port: StpPort, { vector, times, flags }: Announcement): void {
    const order = compareVectors(vector, port.vector);
    const isSameBridge =
      vector.bridge !== this.config.id && compareVectors({ ...vector, port: port.vector.port }, port.vector) === 0;
    if (order > 0 && !isSameBridge) return port.role === "designated" ? this.announce(port) : undefined;
    if (times.age >= times.maxAge || (vector.bridge === this.config.id && vector.port === port.config.id)) return;
    port.vector = vector;
    port.heardFrom = this.clock.now - 1000 * times.age;
    port.ageTimer?.cancel();
    port.ageTimer = this.clock.after(1000 * (times.maxAge - times.age), () => {
      port.heardFrom = undefined;
      this.update();
    });
    if (order !== 0) this.update();
    if (port !== this.rootPort) return;
    this.rootTimes = times;
    this.setChanging((flags & BpduFlag.change) !== 0);
    if (flags & BpduFlag.changeAck) this.endChangeTimer();
    this.announceAll();
  }

  /** This bridge has become the root, or has ceased to be. */
  private changeReign(): void {
    const hadNews = this.changeTimer !== undefined;
    this.endChangeTimer();
    this.helloTimer?.cancel();
    this.helloTimer = this.rootPort ? undefined : this.clock.after(0, () => this.sayHello());
    if (hadNews || (!this.rootPort && [...this.ports.values()].some(({ state }) => state === "forwarding"))) {
      this.detectChange();
    }
  }

  private assignRole(port: StpPort): void {
    const offer = this.offerOn(port);
    if (port !== this.rootPort && compareVectors(offer, port.vector) <= 0) port.heardFrom = undefined;
    if (port.heardFrom === undefined) {
      port.ageTimer?.cancel();
      port.vector = offer;
    }
    if (!port.isLinkUp) port.role = "disabled";
    else port.role = port === this.rootPort ? "root" : port.heardFrom === undefined ? "designated" : "alternate";
    if (port.role !== "alternate") return port.state === "blocking" ? this.advance(port, "listening") : undefined;
    if (this.learns(port.config.port)) this.detectChange();
    port.delayTimer?.cancel();
    this.setState(port, "blocking");
  }

  private advance(port: StpPort, state: "listening" | "learning" | "forwarding"): void {
    this.setState(port, state);
    if (state !== "forwarding") {
      const next = state === "listening" ? "learning" : "forwarding";
      port.delayTimer = this.clock.after(1000 * this.rootTimes.forwardDelay, () => this.advance(port, next));
    } else if ([...this.ports.values()].some(({ role }) => role === "designated")) this.detectChange();
  }

  private sayHello(): void {
    this.helloTimer = this.clock.after(1000 * this.config.times.hello, () => this.sayHello());
    this.announceAll();
  }

  private announceAll(): void {
    for (const port of this.ports.values()) this.announce(port);
  }

  private announce(port: StpPort): void {
    const { now } = this.clock;
    if (port.role !== "designated" || !port.isLinkUp || port.holdTimer) return;
    if (now < port.heldUntil) {
      port.holdTimer = this.clock.after(port.heldUntil - now, () => {
        port.holdTimer = undefined;
        port.heldUntil = 0;
        this.announce(port);
      });
      return;
    }
    const heardFrom = this.rootPort?.heardFrom;
    const age = heardFrom === undefined ? 0 : (now - heardFrom) / 1000 + AGE_INCREMENT;
    const flags = (this.isChanging ? BpduFlag.change : 0) | (port.owesAck ? BpduFlag.changeAck : 0);
    port.owesAck = false;
    port.heldUntil = now + HOLD_TIME;
    this.send(port, { kind: "config", flags, vector: port.vector, times: { ...this.rootTimes, age } });
  }

  private detectChange(): void {
    const { maxAge, forwardDelay } = this.config.times;
    this.forgetAddresses();
    if (this.rootPort) return this.changeTimer ? undefined : this.notifyRoot();
    this.isChanging = true;
    this.changeTimer?.cancel();
    this.changeTimer = this.clock.after(1000 * (maxAge + forwardDelay), () => {
      this.isChanging = false;
      this.changeTimer = undefined;
    });
  }

  private notifyRoot(): void {
    if (this.rootPort) this.send(this.rootPort, { kind: "notification" });
    this.changeTimer = this.clock.after(1000 * this.config.times.hello, () => this.notifyRoot());
  }

  private endChangeTimer(): void {
    this.changeTimer?.cancel();
    this.changeTimer = undefined;
  }

  /** While the topology changes, what was learned may point the wrong way. */
  private setChanging(isChanging: boolean): void {
    this.isChanging = isChanging;
    if (isChanging) this.forgetAddresses();
  }

  private forgetAddresses(): void {
    this.bridge.macTable.flush();
    this.bridge.snooping?.flush();
  }
}
