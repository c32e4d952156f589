/** What a bridge's OpenFlow connections share, and the notices that go to them unasked. */
import type { Bridge, PacketIn } from "../../../datapath/bridge/bridge.ts";
import type { BridgeListener } from "../../../datapath/bridge/listener.ts";
import type { Port } from "../../../datapath/bridge/port.ts";
import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Bridge as BridgeRow } from "../../../topology/ovsdb/schemas/vswitch.ts";
import type { Audience, LiveLab } from "../live-lab.ts";
import { removalMessage } from "./flow-stats.ts";
import { portDescription } from "./ports.ts";
import { Notice, type Preferences } from "./preferences.ts";
import { type Parts, u8, zeros } from "./wire/bytes.ts";
import { type MessageType, Version, VERSION_NAMES } from "./wire/protocol.ts";

const PortChange = { added: 0, deleted: 1, modified: 2 };
const Removal = { idle: 0, hard: 1, deleted: 2 };

export interface Connection {
  readonly version: number;
  readonly preferences: Preferences;
  write(type: MessageType, xid: number, body: Parts): void;
  /** Returns whether it wanted the packet. */
  offer(packetIn: PacketIn): boolean;
}

export class Agent implements Audience, BridgeListener {
  readonly bridge: Bridge;
  readonly connections: Set<Connection> = new Set();
  /** The last election of a master. */
  generation: bigint | undefined;
  wantsMisses = false;
  /** Hears when a connection has been greeted, or has ended. */
  onConnections: (() => void) | undefined;
  private readonly row: BridgeRow;
  private readonly live: LiveLab;
  private removals: { readonly entry: FlowEntry; readonly reason: number; readonly time: number }[] = [];
  /** How each port was when it was last reported. */
  private portStates: Map<Port, string> | undefined;

  constructor(bridge: Bridge, row: BridgeRow, live: LiveLab) {
    this.bridge = bridge;
    this.row = row;
    this.live = live;
  }

  get versions(): number[] {
    const names = this.row.protocols.length > 0 ? this.row.protocols : [...VERSION_NAMES.keys()];
    return names.flatMap((name) => VERSION_NAMES.get(name) ?? []);
  }

  warn(message: string): void {
    this.live.reporter.warn({ message: `${this.bridge.name} on ${this.bridge.switch.name}: ${message}` });
  }

  settle(): void {
    this.live.settle();
  }

  join(connection: Connection): void {
    this.connections.add(connection);
    this.live.audiences.add(this);
    this.bridge.listener = this;
    this.onConnections?.();
    this.refresh();
  }

  leave(connection: Connection): void {
    this.connections.delete(connection);
    this.onConnections?.();
    this.refresh();
    if (this.connections.size > 0) return;
    this.live.audiences.delete(this);
    this.bridge.listener = undefined;
  }

  packetIn(packetIn: PacketIn): boolean {
    return [...this.connections].filter((connection) => connection.offer(packetIn)).length > 0;
  }

  flowRemoved(entry: FlowEntry, hasExpired: boolean): void {
    if (!entry.flow.flags?.includes("send_flow_rem")) return;
    const time = this.bridge.switch.clock.now;
    const { hardTimeout = 0, modified = 0 } = entry.expiry ?? {};
    const timeout = hardTimeout > 0 && time >= modified + 1000 * hardTimeout ? Removal.hard : Removal.idle;
    this.removals.push({ entry, time, reason: hasExpired ? timeout : Removal.deleted });
  }

  /** For a bundle that has been taken back. */
  forgetRemovals(): void {
    this.removals = [];
  }

  /** Only an OpenFlow 1.0 controller gets the packets that match no flow. */
  refresh(): void {
    const listeners = [...this.connections].filter(({ preferences }) => preferences.isListening);
    const wantsMisses = listeners.some(({ version }) => version === Version.of10);
    if (wantsMisses !== this.wantsMisses) this.bridge.switch.invalidate();
    this.wantsMisses = wantsMisses;
    this.portStates = listeners.length > 0 ? (this.portStates ?? this.readPortStates()) : undefined;
  }

  publish(): void {
    const { tlvMap } = this.bridge;
    for (const { entry, reason, time } of this.removals.splice(0)) {
      this.announce(Notice.flowRemoved, reason, ({ version, preferences }) =>
        removalMessage(entry, reason, time, { version, tlvMap }, preferences.usesNiciraFlows),
      );
    }
    const before = this.portStates;
    if (!before) return;
    const after = (this.portStates = this.readPortStates());
    for (const port of before.keys()) if (!after.has(port)) this.announcePort(port, PortChange.deleted);
    for (const [port, state] of after) {
      if (before.get(port) !== state)
        this.announcePort(port, before.has(port) ? PortChange.modified : PortChange.added);
    }
  }

  private readPortStates(): Map<Port, string> {
    const ports = [...this.bridge.ports.values()];
    return new Map(ports.map((port) => [port, JSON.stringify([port.faults, port.blocked, String(port.config.mac)])]));
  }

  private announcePort(port: Port, change: number): void {
    this.announce(Notice.portStatus, change, ({ version }) => [
      "portStatus",
      [u8(change), zeros(7), portDescription(port, version)],
    ]);
  }

  private announce(notice: number, reason: number, compose: (connection: Connection) => [MessageType, Parts]): void {
    for (const connection of this.connections) {
      if (!connection.preferences.wants(notice, reason)) continue;
      const [type, body] = compose(connection);
      connection.write(type, 0, body);
    }
  }
}
