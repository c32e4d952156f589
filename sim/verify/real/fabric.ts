/** Everything outside the real chassis: the underlay, the provider networks, and the far end of each endpoint. */
import { Clock } from "../../../datapath/base/clock.ts";
import { Random } from "../../../datapath/base/random.ts";
import type { Port } from "../../../datapath/bridge/port.ts";
import { Switch } from "../../../datapath/bridge/switch.ts";
import { readBig } from "../../../datapath/packet/bytes.ts";
import { toHex } from "../../../datapath/packet/codec.ts";
import type { HostSpec } from "../../../topology/scenario/scenario.ts";
import { isAnnouncement } from "../../lab/wires.ts";
import type { Device, Machine } from "./machine.ts";

export type Arrivals = Map<string, Uint8Array[]>;

export class Fabric {
  /** The endpoints that are on a chassis. */
  readonly devices: Map<string, Device> = new Map();
  readonly clock: Clock = new Clock();
  /** At endpoints: set once a guest's own announcement has arrived, so that a controller's like it does not count. */
  ignoresAnnouncements = false;
  /** On provider networks: controllers repeat their announcements by the wall clock, which would move MACs about. */
  spreads: "all announcements" | "new announcements" | "no announcements" = "all announcements";
  /** Where each announcement last came from, now and before the change in hand. */
  private readonly announcers = new Map<string, Device>();
  private formerAnnouncers: ReadonlyMap<string, Device> = new Map();
  private readonly machines: readonly Machine[];
  private readonly physical = new Switch({ name: "physical", clock: this.clock, random: new Random(0), warn() {} });
  private readonly hosts = new Map<string, Port>();
  private readonly downlinks = new Map<Device, Port>();
  private readonly inFlight: [Device, Uint8Array][] = [];
  private arrivals: Arrivals = new Map();

  constructor(machines: readonly Machine[], hosts: readonly HostSpec[]) {
    this.machines = machines;
    for (const [network, uplink] of machines.flatMap(({ uplinks }) => [...uplinks])) {
      this.downlinks.set(
        uplink,
        this.addPort(network, uplink.name, (frame) => this.inFlight.push([uplink, frame])),
      );
    }
    for (const { name, network = "" } of hosts) {
      this.hosts.set(
        name,
        this.addPort(network, name, (frame) => this.arrive(name, frame)),
      );
    }
  }

  /** A frame from a port that is not plugged in goes nowhere. */
  async send(endpoint: string, frame: Uint8Array): Promise<void> {
    const device = this.devices.get(endpoint);
    const host = this.hosts.get(endpoint);
    if (device) await device.machine.receive(device, frame);
    else host?.bridge.receive(host, frame);
  }

  /** Passes on what the chassis have transmitted, and tells whether any chassis received something. */
  async carry(): Promise<boolean> {
    for (const [name, { tap }] of this.devices) for (const frame of tap.take()) this.arrive(name, frame);
    for (const [uplink, port] of this.downlinks) {
      for (const frame of transmitted(uplink)) {
        if (!isAnnouncement(frame) || this.admits(uplink, frame)) port.bridge.receive(port, frame);
      }
    }
    for (const frame of this.machines.flatMap(({ underlay }) => transmitted(underlay))) {
      const target = this.machines.find(({ mac }) => mac === readBig(frame, 0, 6));
      if (target) this.inFlight.push([target.underlay, frame]);
    }
    const due = this.inFlight.splice(0).filter(([{ machine }]) => machine.isConnected);
    for (const [device, frame] of due) await device.machine.receive(device, frame);
    return due.length > 0;
  }

  /** What has reached each endpoint since the last call. */
  takeArrivals(): Arrivals {
    const { arrivals } = this;
    this.arrivals = new Map();
    return arrivals;
  }

  beginChange(): void {
    this.formerAnnouncers = new Map(this.announcers);
    this.spreads = "new announcements";
  }

  private admits(uplink: Device, announcement: Uint8Array): boolean {
    if (this.spreads === "no announcements") return false;
    const text = toHex(announcement);
    this.announcers.set(text, uplink);
    return this.spreads === "all announcements" || this.formerAnnouncers.get(text) !== uplink;
  }

  private arrive(endpoint: string, frame: Uint8Array): void {
    if (this.ignoresAnnouncements && isAnnouncement(frame)) return;
    const frames = this.arrivals.get(endpoint) ?? [];
    this.arrivals.set(endpoint, frames);
    frames.push(frame);
  }

  private addPort(network: string, name: string, take: (frame: Uint8Array) => unknown): Port {
    const bridge = this.physical.bridges.get(network) ?? this.physical.addBridge(network);
    const port = bridge.addPort({ name, kind: "plain" });
    port.transmit = (frame) => take(new Uint8Array(frame));
    return port;
  }
}

function transmitted({ tap, machine }: Device): Uint8Array[] {
  const frames = tap.take();
  return machine.isConnected ? frames : [];
}
