/** Cables that a scenario names: between ports, hosts and provider networks. */
import type { Clock } from "../../datapath/base/clock.ts";
import { InputError, type Warn } from "../../datapath/base/errors.ts";
import type { Random } from "../../datapath/base/random.ts";
import { didYouMean } from "../../datapath/base/suggest.ts";
import { drops } from "../../datapath/bridge/drops.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import type { SwitchOptions } from "../../datapath/bridge/switch.ts";
import type { DropReason, TraceNode } from "../../datapath/bridge/trace.ts";
import { read16 } from "../../datapath/packet/bytes.ts";
import { HeaderSize, isVlanType } from "../../datapath/packet/protocols.ts";
import type { LinkSpec } from "../../topology/scenario/links.ts";
import type { Cables, Receiver } from "./cables.ts";
import type { Endpoint, Endpoints } from "./endpoint.ts";
import type { ProviderNetworks } from "./provider.ts";

/** What a link with a delay may hold at once, in bytes. A frame counts for its own and for what keeps track of it. */
const MOST_HELD = 256 * 1024 * 1024;
const OVERHEAD_PER_FRAME = 512;

/** A cable that is `silent` carries nothing, though both ends still see a carrier. */
type LinkState = "whole" | "cut" | "silent";

interface End {
  readonly link: Link;
  readonly label: string;
  readonly random: Random;
  port: Port | undefined;
  /** Missing while nothing is plugged in. */
  receive: Receiver | undefined;
  isPowered: boolean;
}

class Link {
  readonly spec: LinkSpec;
  readonly ends: readonly End[];
  state: LinkState = "whole";
  private readonly tap: (frame: Uint8Array) => void;
  private held = 0;
  private readonly warn: Warn;
  private readonly clock: Clock;
  private readonly cables: Cables;

  constructor(spec: LinkSpec, { clock, random, warn }: Omit<SwitchOptions, "name">, cables: Cables, tap: Link["tap"]) {
    this.tap = tap;
    this.spec = spec;
    this.clock = clock;
    this.warn = warn;
    this.cables = cables;
    this.ends = spec.ends.map(({ label }) => ({
      link: this,
      label,
      random: random.fork(`link ${spec.name} ${label}`),
      port: undefined,
      receive: undefined,
      isPowered: true,
    }));
  }

  plug(end: End, port: Port): void {
    const { place } = port.bridge;
    end.port = port;
    end.receive = this.cables.to(`${place.host}/${place.bridge}`, (frame, trace) =>
      port.bridge.receive(port, frame, trace),
    );
    port.cable = this.spec;
    port.transmit = (frame, trace) => this.send(end, frame, trace);
    port.attach("link", { faultsChanged: () => this.updateCarriers() });
    this.updateCarriers();
  }

  updateCarriers(): void {
    const hasCarrier = this.state !== "cut" && !this.ends.some((end) => this.faultAt(end));
    for (const { port } of this.ends) port?.setFault("carrier", !hasCarrier);
  }

  send(from: End, frame: Uint8Array, trace: TraceNode | undefined): void {
    const { name, delay, loss } = this.spec;
    const to = this.ends[0] === from ? this.ends[1] : this.ends[0];
    const obstacle = this.failure() ?? this.oversize(frame, to);
    if (obstacle && from.port) from.port.txDropped++;
    if (obstacle) return void trace?.add({ kind: "drop", reason: obstacle });
    this.tap(frame);
    if (loss > 0 && from.random.uint32() < loss * 2 ** 32) {
      return void trace?.add({ kind: "drop", reason: { code: "link-loss", text: `link ${name} loses it by chance` } });
    }
    trace?.add({ kind: "note", text: `Link ${name} carries it to ${to.label}${delay > 0 ? `, in ${delay} ms` : ""}.` });
    if (delay === 0) to.receive?.(frame, trace);
    else this.deliverLater(to, frame, trace);
  }

  private deliverLater(to: End, frame: Uint8Array, trace: TraceNode | undefined): void {
    const { name, delay, source } = this.spec;
    const cost = frame.length + OVERHEAD_PER_FRAME;
    if (this.held + cost > MOST_HELD) {
      const text = `link ${name} loses frames, because it already holds ${MOST_HELD >> 20} MiB`;
      trace?.add({ kind: "drop", reason: { code: "link-loss", text } });
      return this.warn({ message: text, hint: "Replay fewer frames at once, or with timed: true.", source });
    }
    this.held += cost;
    const copy = new Uint8Array(frame);
    const release = this.cables.hold();
    this.clock.after(delay, () => {
      const reason = this.failure();
      this.held -= cost;
      release(() => (reason ? trace?.add({ kind: "drop", reason }) : to.receive?.(copy, trace)));
    });
  }

  private failure(): DropReason | undefined {
    const why = this.state === "whole" ? (this.faultAt(this.ends[0]) ?? this.faultAt(this.ends[1])) : "it is cut";
    return why === undefined ? undefined : { code: "link-down", text: `link ${this.spec.name} is down: ${why}` };
  }

  private faultAt({ label, receive, port, isPowered }: End): string | undefined {
    if (!receive) return `there is no port ${label}`;
    if (!isPowered) return `the chassis of ${label} is down`;
    return port?.faults.includes("admin") ? `${label} is turned off` : undefined;
  }

  private oversize(frame: Uint8Array, { label, port }: End): DropReason | undefined {
    const size = frame.length - HeaderSize.ethernet - (isVlanType(read16(frame, 12)) ? HeaderSize.vlan : 0);
    const { name, mtu } = this.spec;
    const portMtu = port?.config.mtu ?? mtu;
    if (size > mtu) return drops.mtu(`link ${name}`, mtu);
    return size > portMtu ? drops.mtu(`port ${label}`, portMtu) : undefined;
  }
}

export class Links {
  readonly byName: Map<string, Link> = new Map();
  /** Sees every frame that is put on a link. */
  tap: ((link: string, frame: Uint8Array) => void) | undefined = undefined;
  private readonly options: Omit<SwitchOptions, "name">;
  private readonly cables: Cables;
  private readonly endpoints: Endpoints;
  private readonly providers: ProviderNetworks;
  /** By chassis, and then by port. */
  private readonly sockets = new Map<string, Map<string, End>>();

  constructor(options: Omit<SwitchOptions, "name">, cables: Cables, endpoints: Endpoints, providers: ProviderNetworks) {
    this.options = options;
    this.cables = cables;
    this.endpoints = endpoints;
    this.providers = providers;
  }

  /** Ends at chassis are plugged in as their ports appear. */
  add(spec: LinkSpec): void {
    const link = new Link(spec, this.options, this.cables, (frame) => this.tap?.(spec.name, frame));
    this.byName.set(spec.name, link);
    spec.ends.forEach((place, index) => {
      const end = link.ends[index];
      if (place.kind === "port") {
        this.sockets.set(place.chassis, (this.sockets.get(place.chassis) ?? new Map()).set(place.port, end));
      } else if (place.kind === "network") link.plug(end, this.providers.addPort(place.label, `link ${spec.name}`));
      else {
        const endpoint: Endpoint = {
          name: end.label,
          kind: "host",
          send: (frame, trace) => link.send(end, frame, trace),
        };
        this.endpoints.add(endpoint);
        end.receive = this.endpoints.deliveryTo(endpoint);
      }
    });
    link.updateCarriers();
  }

  reaches(chassis: string): boolean {
    return this.sockets.has(chassis);
  }

  /** Returns whether a link ends at this port. */
  connect(port: Port): boolean {
    const end = this.sockets.get(port.bridge.switch.name)?.get(port.name);
    const { kind } = port.config;
    if (end && (kind === "plain" || kind === "internal")) end.link.plug(end, port);
    else if (end) {
      const { name, source } = end.link.spec;
      this.options.warn({ message: `link ${name} stays down, because ${end.label} is a ${kind} port`, source });
    }
    return end !== undefined;
  }

  disconnect(port: Port): boolean {
    const end = this.sockets.get(port.bridge.switch.name)?.get(port.name);
    if (end?.port !== port) return false;
    end.port = end.receive = undefined;
    end.link.updateCarriers();
    return true;
  }

  setPowered(chassis: string, isPowered: boolean): void {
    for (const end of this.sockets.get(chassis)?.values() ?? []) {
      end.isPowered = isPowered;
      end.link.updateCarriers();
    }
  }

  setState(name: string, state: LinkState): void {
    const link = this.byName.get(name);
    if (!link) throw new InputError(`there is no link named ${name}`, { hint: didYouMean(name, this.byName.keys()) });
    link.state = state;
    link.updateCarriers();
  }
}
