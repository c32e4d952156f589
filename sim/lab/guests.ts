import { InputError } from "../../datapath/base/errors.ts";
import type { Random } from "../../datapath/base/random.ts";
import type { IpVersion } from "../../datapath/packet/address.ts";
import type { Text } from "../../topology/scenario/scenario.ts";
import { applyLease, type Lease } from "../guest/lease.ts";
import { Guest, type GuestHost } from "../guest/guest.ts";
import type { Incoming, Socket } from "../guest/socket.ts";
import type { Network } from "../network/network.ts";
import type { PacketRole } from "../trace/model.ts";
import type { SentPacket } from "../trace/trace.ts";
import type { Directory } from "./directory.ts";
import { isAnnouncement, isUnicast, type Listener, vlanOf, type Wires } from "./wires.ts";

const FIRST_EPHEMERAL_PORT = 49152;
const EPHEMERAL_PORTS = 16384;

/** What the guests did while somebody watched. */
export interface Activity {
  readonly sent: SentPacket[];
  readonly served: { readonly guest: string; readonly datagram: Incoming }[];
}

/** The lab's guests. Each is made when it first speaks or is spoken to. */
export class Guests {
  private readonly network: Network;
  private readonly directory: Directory;
  private readonly wires: Wires;
  private readonly random: Random;
  private readonly host: GuestHost;
  private readonly running = new Map<string, Guest | undefined>();
  private readonly leases = new Map<string, Map<IpVersion, Lease>>();
  private readonly speakers = new Set<Guest>();
  private portsUsed = 0;
  private activity: Activity | undefined;

  constructor(network: Network, directory: Directory, wires: Wires) {
    this.network = network;
    this.directory = directory;
    this.wires = wires;
    this.random = network.random.fork("guests");
    this.host = {
      clock: network.clock,
      transmit: (guest, frame, role) => this.transmit(guest, frame, role),
      served: ({ config }, datagram) => this.activity?.served.push({ guest: config.name, datagram }),
    };
  }

  /** Hands each frame to its guest, once the switch is done with it. */
  readonly listener: Listener = (endpoint, frame, trace) => {
    const vlan = vlanOf(frame);
    const name = this.directory.guestName(endpoint.name, vlan);
    // An announcement could only update the cache of a guest that already runs.
    const guest = name === undefined ? undefined : isAnnouncement(frame) ? this.running.get(name) : this.find(name);
    if (!guest) {
      const where = vlan === 0 ? endpoint.name : `VLAN ${vlan} of ${endpoint.name}`;
      if (isUnicast(frame))
        trace?.add({ kind: "drop", reason: { code: "no-guest", text: `no guest runs on ${where}` } });
      return;
    }
    const copy = new Uint8Array(frame);
    this.network.clock.defer(() => {
      const reason = guest.receive(copy);
      if (reason) trace?.add({ kind: "drop", reason });
    });
  };

  find(name: string): Guest | undefined {
    if (!this.running.has(name)) {
      const configured = this.directory.guestConfig(name);
      const config = configured && [...(this.leases.get(name)?.values() ?? [])].reduce(applyLease, configured);
      this.running.set(name, config && new Guest(config, this.random, this.host));
    }
    return this.running.get(name);
  }

  /** The guest that a step names as its sender. */
  sender(name: Text): Guest {
    this.directory.attachment(name);
    const guest = this.find(name.text);
    if (guest) return guest;
    throw new InputError(`${JSON.stringify(name.text)} has no MAC address, so no guest runs on it`, {
      hint: "Give it addresses, or use a send step.",
      source: name.source,
    });
  }

  ephemeralPort(): number {
    return FIRST_EPHEMERAL_PORT + (this.portsUsed++ % EPHEMERAL_PORTS);
  }

  keepLease(guest: Guest, version: IpVersion, lease: Lease): void {
    const { name } = guest.config;
    this.leases.set(name, new Map(this.leases.get(name)).set(version, lease));
    this.running.delete(name);
  }

  /** Makes every guest read its addresses again and start with an empty neighbor cache. Leases stay. */
  restart(): void {
    if (this.running.size > 0) this.running.clear();
    if (this.speakers.size > 0) this.speakers.clear();
    this.directory.forget();
  }

  /** Starts a client, lets the network run until it is quiet, and tells what the guests did meanwhile. */
  watch(guest: Guest, client: Socket): Activity {
    const activity: Activity = (this.activity = { sent: [], served: [] });
    try {
      guest.socket = client;
      client.start();
      this.network.drain();
    } finally {
      this.activity = guest.socket = undefined;
    }
    for (const speaker of this.speakers) speaker.giveUp();
    this.speakers.clear();
    return activity;
  }

  private transmit(guest: Guest, frame: Uint8Array, role: PacketRole): void {
    const { config } = guest;
    this.speakers.add(guest);
    const root = this.activity && this.wires.startTrace(config.name, frame);
    if (root) this.activity?.sent.push({ from: config.name, frame, role, root });
    this.wires.sendFrom(config.endpoint, frame, root);
  }
}
