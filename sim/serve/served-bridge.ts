/** One bridge as OpenFlow clients meet it: its management socket, its controllers, and what it does without them. */
import { join } from "node:path";
import { type Bridge, STANDALONE_FLOW } from "../../datapath/bridge/bridge.ts";
import type { Bridge as BridgeRow, Controller } from "../../topology/ovsdb/schemas/vswitch.ts";
import type { Chassis } from "../network/chassis.ts";
import { PROBES_BEFORE_TAKING_OVER } from "../vswitchd/fail-mode.ts";
import { type Host, welcome } from "./host.ts";
import { MAX_TIMER_MILLISECONDS } from "./limits.ts";
import { Listener } from "./net/listener.ts";
import { Agent } from "./openflow/agent.ts";
import { type ConnectionOptions, OpenFlowSession } from "./openflow/session.ts";
import { probeInterval, type RemoteKind, RemoteRows } from "./remotes/remote-rows.ts";
import type { SslRow } from "./remotes/security.ts";

const OPENFLOW_PORT = 6653;

function isPrimary({ type, target }: Controller): boolean {
  return type ? type === "primary" : !target.startsWith("p");
}

function connectionOptions(row: Controller): ConnectionOptions {
  const { controller_rate_limit: rate, controller_burst_limit: burst, enable_async_messages = true } = row;
  const rateLimit = rate === undefined ? undefined : { rate, burst: burst ?? Math.floor(rate / 4) };
  return { isPrimary: isPrimary(row), wantsNotices: enable_async_messages, rateLimit };
}

const report: RemoteKind<Controller, OpenFlowSession>["report"] = (_, sessions) => {
  const greeted = sessions.filter(({ version }) => version !== 0);
  const counts = Object.entries(greeted.at(0)?.queues ?? {}).flatMap(([kind, queue]) =>
    Object.entries(queue.counts).map(([name, count]) => [`packet-in-${kind}-${name}`, count] as const),
  );
  const role = greeted.at(0)?.preferences.role ?? "other";
  return { status: Object.fromEntries(counts), columns: { is_connected: greeted.length > 0, role } };
};

export class ServedBridge {
  /** Fails with an `InputError`. */
  readonly ready: Promise<void>;
  private readonly host: Host;
  private readonly chassis: Chassis;
  private readonly row: BridgeRow;
  private readonly listener: Listener;
  private readonly controllers: RemoteRows<Controller, OpenFlowSession>;
  private madeAgent: Agent | undefined;
  private hadPrimaries: boolean | undefined;
  private takeoverTimer: NodeJS.Timeout | undefined;
  private hasTakenOver = false;

  constructor(host: Host, chassis: Chassis, row: BridgeRow, folder: string) {
    this.host = host;
    this.chassis = chassis;
    this.row = row;
    const peer = `an OpenFlow client of ${row.name} on ${chassis.name}`;
    this.listener = new Listener({ path: join(folder, `${row.name}.mgmt`) }, (socket) =>
      host.live.guard(() => welcome(host, socket, (send) => new OpenFlowSession(this.agent(), send), { peer })),
    );
    this.ready = this.listener.ready;
    this.controllers = new RemoteRows(host, chassis.db.untyped, folder, {
      defaultPort: OPENFLOW_PORT,
      settings: ["type", "enable_async_messages", "controller_rate_limit", "controller_burst_limit"],
      open: (controller, send) => new OpenFlowSession(this.agent(), send, connectionOptions(controller)),
      report,
    });
  }

  /** As in Open vSwitch, the first primary controller finds empty tables, and the last leaves them empty. */
  followControllers(ssl: SslRow | undefined): void {
    const { row, hadPrimaries } = this;
    const hasPrimaries = (this.hadPrimaries = row.controller.some(isPrimary));
    if (hadPrimaries === undefined) {
      // The scenario's own flows came after its controllers, so they stay.
      if (hasPrimaries) this.stopSwitchingAlone();
    } else if (hasPrimaries !== hadPrimaries) this.empty(!hasPrimaries);
    this.controllers.follow(row.controller, ssl);
    this.watchPrimaries();
  }

  close(): void {
    this.hadPrimaries = false;
    clearTimeout(this.takeoverTimer);
    this.controllers.close();
    this.listener.close();
  }

  private bridge(): Bridge {
    return this.chassis.wake().bridges.get(this.row.name) as Bridge;
  }

  /** A sleeping chassis has no bridge until a client comes. */
  private agent(): Agent {
    if (!this.madeAgent) {
      this.madeAgent = new Agent(this.bridge(), this.row, this.host.live);
      this.madeAgent.onConnections = () => this.watchPrimaries();
      this.host.live.settle();
    }
    return this.madeAgent;
  }

  /** OVN's controller would at once put back the flows of a bridge that it runs. */
  private empty(switchesAlone: boolean): void {
    const bridge = this.bridge();
    this.hasTakenOver = false;
    if (bridge.pager) return;
    bridge.flows.delete({});
    if (switchesAlone && bridge.failMode === "standalone") bridge.flows.add(STANDALONE_FLOW);
  }

  private stopSwitchingAlone(): void {
    const { flows } = this.bridge();
    const filter = { ...STANDALONE_FLOW, cookie: undefined, strict: true };
    if (flows.list(filter).at(0)?.flow === STANDALONE_FLOW) flows.delete(filter);
    this.hasTakenOver = false;
  }

  private watchPrimaries(): void {
    const { row, host } = this;
    const isAttended = [...(this.madeAgent?.connections ?? [])].some(({ preferences }) => preferences.isPrimary);
    if (isAttended && this.hasTakenOver) this.stopSwitchingAlone();
    if (isAttended || !this.hadPrimaries || row.fail_mode === "secure") {
      clearTimeout(this.takeoverTimer);
      this.takeoverTimer = undefined;
    } else if (!this.hasTakenOver) {
      const probe = Math.max(...row.controller.filter(isPrimary).map(probeInterval));
      const delay = Math.min(PROBES_BEFORE_TAKING_OVER * probe, MAX_TIMER_MILLISECONDS);
      if (delay > 0) this.takeoverTimer ??= setTimeout(() => host.live.guard(() => this.takeOver()), delay);
    }
  }

  private takeOver(): void {
    this.takeoverTimer = undefined;
    this.empty(true);
    this.hasTakenOver = true;
    this.agent().warn("no controller answers, so the bridge now switches by itself");
    this.host.live.settle();
  }
}
