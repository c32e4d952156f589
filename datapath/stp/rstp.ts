/** The Rapid Spanning Tree Protocol of IEEE 802.1D-2004: what ports hear, the roles that follow, and what they send. */
import type { Timer } from "../base/clock.ts";
import { type Announcement, type Bpdu, BpduFlag, compareVectors, type Times } from "./bpdu.ts";
import { type Machines, stepChanges, stepRole } from "./rstp-machines.ts";
import { MIGRATE_TIME, RstpPort } from "./rstp-port.ts";
import { SpanningTree, type TreePortConfig } from "./tree.ts";

const DEFAULT_HOLD_COUNT = 6;
const ADDRESS_MASK = 0xffff_ffff_ffffn;
const PORT_NUMBER_MASK = 0x0fff;
const HELLOS_TO_AGE = 3;
const ROLE_FLAGS = {
  root: BpduFlag.rootRole,
  designated: BpduFlag.designatedRole,
  alternate: BpduFlag.alternateRole,
  backup: BpduFlag.alternateRole,
  disabled: 0,
};

function isSameTimes(a: Times, b: Times): boolean {
  return a.age === b.age && a.maxAge === b.maxAge && a.hello === b.hello && a.forwardDelay === b.forwardDelay;
}

/** The timers count whole seconds, and none may start at zero. */
function inWholeSeconds({ age, maxAge, hello, forwardDelay }: Times): Times {
  const whole = (time: number): number => Math.max(1, Math.round(time));
  return { age: Math.round(age), maxAge: whole(maxAge), hello: whole(hello), forwardDelay: whole(forwardDelay) };
}

export class Rstp extends SpanningTree<RstpPort> {
  readonly protocol = "RSTP";
  private ticker: Timer | undefined = undefined;

  override stop(): void {
    super.stop();
    this.ticker?.cancel();
  }

  protected newPort(config: TreePortConfig): RstpPort {
    return new RstpPort(config);
  }

  protected linkChanged(port: RstpPort): void {
    port.infoIs = port.isLinkUp ? "aged" : "disabled";
    port.proposing = port.proposed = port.agree = port.agreed = port.disputed = port.learn = port.forward = false;
    port.fdWhile = this.rootTimes.maxAge;
    port.txCount = 0;
    this.migrate(port, !this.config.forcesStp);
  }

  protected receive(port: RstpPort, bpdu: Bpdu): boolean {
    const isRapid = bpdu.kind === "rapid";
    port.operEdge = false;
    port.edgeDelayWhile = MIGRATE_TIME;
    if (port.mdelayWhile === 0 && isRapid !== port.sendRstp && !this.config.forcesStp) this.migrate(port, isRapid);
    if (bpdu.kind === "notification") port.rcvdTcn = true;
    else if (this.hear(port, bpdu)) this.chooseRoles();
    this.run();
    return true;
  }

  protected update(): void {
    for (const port of this.ports.values()) {
      const { checksMigration = false, isAdminEdge } = port.config;
      if (this.config.forcesStp || (checksMigration && !port.mcheck)) this.migrate(port, !this.config.forcesStp);
      port.mcheck = checksMigration;
      // A port whose link is up already does not become an edge by being set as one.
      if (!port.isLinkUp) port.operEdge = isAdminEdge ?? false;
    }
    this.ticker ??= this.clock.after(1000, () => this.tick());
    this.chooseRoles();
    this.run();
  }

  private migrate(port: RstpPort, sendRstp: boolean): void {
    port.sendRstp = sendRstp;
    port.mdelayWhile = MIGRATE_TIME;
  }

  private tick(): void {
    this.ticker = this.clock.after(1000, () => this.tick());
    let hasAged = false;
    for (const port of this.ports.values()) {
      port.tick();
      if (port.infoIs === "received" && port.rcvdInfoWhile === 0) [port.infoIs, hasAged] = ["aged", true];
    }
    if (hasAged) this.chooseRoles();
    this.run();
  }

  /** Returns whether the port's vector has changed. */
  private hear(port: RstpPort, { kind, flags, vector, times: told }: Announcement): boolean {
    const order = compareVectors(vector, port.vector);
    const has = (flag: number): boolean => kind === "rapid" && (flags & flag) !== 0;
    if (kind === "rapid" && (flags & BpduFlag.designatedRole) !== BpduFlag.designatedRole) {
      if (order < 0 || !has(BpduFlag.designatedRole)) return false;
      port.agreed = has(BpduFlag.agreement) && !this.config.forcesStp && port.config.isPointToPoint === true;
      if (port.agreed) port.proposing = false;
      this.noteChanges(port, flags);
      return false;
    }
    const isSameSender =
      ((vector.bridge ^ port.vector.bridge) & ADDRESS_MASK) === 0n &&
      ((vector.port ^ port.vector.port) & PORT_NUMBER_MASK) === 0;
    if (order > 0 && !isSameSender) {
      if (has(BpduFlag.learning)) [port.disputed, port.agreed] = [true, false];
      return false;
    }
    const times = inWholeSeconds(told);
    if (has(BpduFlag.proposal)) port.proposed = true;
    this.noteChanges(port, flags);
    port.rcvdInfoWhile = HELLOS_TO_AGE * times.hello;
    if (order === 0 && isSameTimes(times, port.times)) return false;
    port.agreed = port.proposing = false;
    port.agree &&= port.infoIs === "received" && order <= 0;
    port.vector = vector;
    port.times = times;
    port.infoIs = times.age < times.maxAge ? "received" : "aged";
    return true;
  }

  private noteChanges(port: RstpPort, flags: number): void {
    if (flags & BpduFlag.change) port.rcvdTc = true;
    if (flags & BpduFlag.changeAck) port.rcvdTcAck = true;
  }

  private chooseRoles(): void {
    const ports = [...this.ports.values()];
    const { id, times } = this.config;
    this.chooseRoot(ports.filter(({ infoIs }) => infoIs === "received"));
    const heard = this.rootPort?.times;
    this.rootTimes = heard ? { ...heard, age: heard.age + 1, hello: times.hello } : times;
    for (const port of ports) {
      const offer = this.offerOn(port);
      const order = compareVectors(offer, port.vector);
      if (port.infoIs === "disabled") [port.role, port.vector] = ["disabled", offer];
      else if (port === this.rootPort) port.role = "root";
      else if (port.infoIs === "received" && order >= 0) port.role = port.vector.bridge === id ? "backup" : "alternate";
      else {
        port.role = "designated";
        if (port.infoIs === "mine" && order === 0 && isSameTimes(port.times, this.rootTimes)) continue;
        port.proposing = port.proposed = port.agree = false;
        port.agreed &&= port.infoIs === "mine" && order <= 0;
        port.synced &&= port.agreed;
        Object.assign(port, { vector: offer, times: this.rootTimes, infoIs: "mine", newInfo: true });
      }
    }
  }

  private run(): void {
    const ports = [...this.ports.values()];
    const flush = (port: RstpPort): void => this.bridge.forget(port.config.port);
    const machines: Machines = { ports, times: this.rootTimes, isRapid: !this.config.forcesStp, flush };
    for (let isBusy = true; isBusy;) {
      isBusy = false;
      for (const port of ports) while (stepRole(port, machines) || stepChanges(port, machines)) isBusy = true;
    }
    for (const port of ports) {
      this.setState(port, port.forward ? "forwarding" : port.learn ? "learning" : "discarding");
      if (port.isLinkUp) this.transmit(port);
    }
  }

  private transmit(port: RstpPort): void {
    const { role } = port;
    if (port.helloWhen === 0) {
      port.newInfo ||= role === "designated" || (role === "root" && port.tcWhile > 0);
      port.helloWhen = this.rootTimes.hello;
    }
    if (!port.newInfo || port.txCount >= (this.config.holdCount ?? DEFAULT_HOLD_COUNT)) return;
    const change = port.tcWhile > 0 ? BpduFlag.change : 0;
    const said = { vector: this.offerOn(port), times: this.rootTimes };
    port.newInfo = false;
    if (port.sendRstp) this.send(port, { kind: "rapid", flags: change | this.rapidFlags(port), ...said });
    else if (role === "designated") {
      this.send(port, { kind: "config", flags: change | (port.tcAck ? BpduFlag.changeAck : 0), ...said });
    } else if (role === "root" && change) this.send(port, { kind: "notification" });
    else return;
    port.tcAck = false;
    port.txCount++;
    port.helloWhen = this.rootTimes.hello;
  }

  private rapidFlags({ role, proposing, learn, forward, agree }: RstpPort): number {
    return (
      ROLE_FLAGS[role] |
      (proposing ? BpduFlag.proposal : 0) |
      (learn ? BpduFlag.learning : 0) |
      (forward ? BpduFlag.forwarding : 0) |
      (agree ? BpduFlag.agreement : 0)
    );
  }
}
