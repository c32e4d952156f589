import { InputError, type Warn } from "../../datapath/base/errors.ts";
import { type Bridge, MAX_PORT_NUMBER } from "../../datapath/bridge/bridge.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import type { Interface, Port as PortRow, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { InterfaceServices, needsServices } from "./interface-services.ts";
import { portConfig } from "./port-config.ts";
import { warnerFor } from "./settings.ts";

export interface VswitchdHooks {
  readonly warn: Warn;
  portAdded(port: Port, iface: Interface): void;
  portRemoved(port: Port): void;
}

/** Where the database puts an interface. */
export interface Placement {
  readonly iface: Interface;
  readonly row: PortRow;
  readonly bridge: Bridge;
}

interface Attachment {
  placement: Placement;
  readonly port: Port;
  services: InterfaceServices | undefined;
}

/** Higher numbers are left for ports that ask for them. */
const AUTOMATIC_NUMBERS = 32_767;
const DOWN = { ofport: -1, admin_state: undefined, link_state: undefined };

/** The ports that stand for Interface rows. Call it inside a transaction: it writes their status. */
export class Interfaces {
  private readonly db: VswitchDb;
  private readonly hooks: VswitchdHooks;
  /** By name, which the database keeps unique. */
  private readonly attached = new Map<string, Attachment>();
  /** As in Open vSwitch, numbers go on rising, so that a new port does not inherit the flows of a deleted one. */
  private readonly lastNumbers = new WeakMap<Bridge, number>();
  /** Those that could not be set up. Removing another may make room for them. */
  readonly failed: Set<Interface> = new Set();

  constructor(db: VswitchDb, hooks: VswitchdHooks) {
    this.db = db;
    this.hooks = hooks;
  }

  servicesOf(name: string): InterfaceServices | undefined {
    return this.attached.get(name)?.services;
  }

  writeLinkState(port: Port): void {
    const attachment = this.attached.get(port.name);
    if (attachment?.port !== port || attachment.placement.iface._deleted) return;
    this.db.update(attachment.placement.iface, {
      admin_state: port.faults.includes("admin") ? "down" : "up",
      link_state: port.isLinkUp ? "up" : "down",
      link_resets: port.linkResets,
    });
  }

  /** Removes the interface's port, unless it can be changed to suit `placement`. */
  release(iface: Interface, placement: Placement | undefined): void {
    this.failed.delete(iface);
    const attachment = this.attached.get(iface.name);
    if (attachment?.placement.iface !== iface) return;
    const { port } = attachment;
    const request = iface.ofport_request;
    const moves =
      request !== undefined &&
      request !== port.ofport &&
      port.ofport <= MAX_PORT_NUMBER &&
      !this.isClaimed(port.bridge, request);
    if (placement?.bridge !== port.bridge || moves) this.detach(attachment);
  }

  releaseAll(bridge: Bridge): void {
    for (const number of bridge.ports.keys()) {
      const attachment = this.holderOf(bridge, number);
      if (attachment) this.detach(attachment);
    }
  }

  apply(placement: Placement): void {
    const { iface } = placement;
    try {
      const attachment = this.reconfigure(placement) ?? this.attach(placement);
      if (needsServices(placement.row, iface))
        attachment.services ??= new InterfaceServices(attachment.port, iface, this.db);
      attachment.services?.configure(placement.row, this.hooks.warn);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const attachment = this.attached.get(iface.name);
      if (attachment) this.detach(attachment);
      this.failed.add(iface);
      if (iface.error !== error.message) {
        warnerFor(iface, this.hooks.warn)({ message: `it is left out: ${error.message}`, hint: error.hint });
      }
      this.db.update(iface, { ...DOWN, error: error.message });
    }
  }

  private reconfigure(placement: Placement): Attachment | undefined {
    const { iface, row, bridge } = placement;
    const attachment = this.attached.get(iface.name);
    if (!attachment) return undefined;
    const { port } = attachment;
    const config = portConfig(row, iface, port.ofport, this.hooks.warn);
    if (config.kind !== port.config.kind) {
      this.detach(attachment);
      return undefined;
    }
    bridge.reconfigurePort(port, config);
    attachment.placement = placement;
    this.warnOfRequest(iface, port);
    return attachment;
  }

  private attach(placement: Placement): Attachment {
    const { iface, row, bridge } = placement;
    const isLocal = iface.name === bridge.name;
    const request = isLocal ? undefined : iface.ofport_request;
    const isGranted = request !== undefined && !this.isClaimed(bridge, request);
    const config = portConfig(row, iface, isGranted ? request : this.freeNumber(bridge), this.hooks.warn);
    const evicted = isGranted ? this.holderOf(bridge, request) : undefined;
    if (evicted) this.detach(evicted);
    try {
      const port = bridge.addPort(isLocal ? { ...config, kind: "internal", tunnel: undefined } : config);
      const attachment = { placement, port, services: undefined };
      if (!isLocal && !isGranted) this.lastNumbers.set(bridge, port.ofport);
      this.attached.set(iface.name, attachment);
      this.db.update(iface, { ofport: port.ofport, admin_state: "up", link_state: "up", error: undefined });
      this.warnOfRequest(iface, port);
      this.hooks.portAdded(port, iface);
      return attachment;
    } finally {
      if (evicted) this.apply(evicted.placement);
    }
  }

  private detach({ port, services }: Attachment): void {
    services?.stop();
    this.attached.delete(port.name);
    port.bridge.removePort(port);
    this.hooks.portRemoved(port);
  }

  private holderOf(bridge: Bridge, number: number): Attachment | undefined {
    const port = bridge.ports.get(number);
    return port && this.attached.get(port.name);
  }

  /** A port that merely happens to have a number gives it up to one that asks for it. */
  private isClaimed(bridge: Bridge, number: number): boolean {
    const holder = this.holderOf(bridge, number)?.placement.iface;
    return holder !== undefined && !holder._deleted && holder.ofport_request === number;
  }

  private warnOfRequest(iface: Interface, { ofport }: Port): void {
    if (iface.ofport_request === undefined || iface.ofport_request === ofport) return;
    const message = `ofport_request=${iface.ofport_request} cannot be granted, so the port is number ${ofport}`;
    warnerFor(iface, this.hooks.warn)({ message, hint: "Ask for a number that no other port of the bridge asks for." });
  }

  private freeNumber(bridge: Bridge): number {
    let number = this.lastNumbers.get(bridge) ?? 0;
    for (let tries = 0; tries < AUTOMATIC_NUMBERS; tries++) {
      number = (number % AUTOMATIC_NUMBERS) + 1;
      if (!bridge.ports.has(number)) return number;
    }
    throw new InputError(`a bridge can number at most ${AUTOMATIC_NUMBERS} ports by itself`);
  }
}
