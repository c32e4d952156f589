import { InputError, type Source } from "../../datapath/base/errors.ts";
import { Switch } from "../../datapath/bridge/switch.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { parseIp } from "../../datapath/packet/address.ts";
import type { SouthboundDb } from "../../topology/ovsdb/schemas/southbound.ts";
import { createVtep, type VtepDb } from "../../topology/ovsdb/schemas/vtep.ts";
import { VtepController } from "../vtep/controller.ts";
import { TopOfRack } from "../vtep/top-of-rack.ts";
import type { Endpoint } from "./endpoint.ts";
import type { Node, Site } from "./site.ts";
import type { UnderlayNode } from "./underlay.ts";

export interface VtepOptions {
  readonly name: string;
  readonly ip: string;
  /** Each physical port, with the logical switch that each of its VLANs is bound to. */
  readonly ports: readonly { readonly name: string; readonly vlans: ReadonlyMap<number, string> }[];
  readonly source?: Source | undefined;
}

/** A top-of-rack switch, its hardware_vtep database, and the controller that joins that to OVN. */
export class VtepGateway implements Node, UnderlayNode {
  readonly name: string;
  readonly db: VtepDb;
  readonly switch: Switch;
  isConnected = true;
  private isRunning = true;
  private readonly site: Site;
  private readonly rack: TopOfRack;
  private readonly controller: VtepController;
  private readonly hostsByPort = new Map<string, Endpoint[]>();

  constructor(options: VtepOptions, site: Site, sb: SouthboundDb) {
    const { name } = options;
    const ip = parseIp(options.ip);
    if (ip?.version !== 4) throw new InputError(`a VTEP needs an IPv4 address, and ${options.ip} is not one`);
    this.name = name;
    this.site = site;
    site.underlay.attach(this, ip);
    this.switch = new Switch({ ...site.switchOptions, name });
    this.switch.addresses = [ip];
    this.switch.underlay = (frame, trace) => site.underlay.send(this, frame, trace);
    this.db = createVtep(site.switchOptions.random.fork(`database ${name}`));
    this.db.subscribe(site.changed);
    this.db.transact(() => this.configure(options), options.source);
    this.rack = new TopOfRack(this.db, this.switch);
    this.controller = new VtepController(this.db, sb, site.switchOptions.warn);
  }

  /** Hosts on one port share its cable, and each hears all that the switch sends there. */
  addHost(name: string, portName: string): void {
    const { endpoints } = this.site;
    const port = this.rack.port(portName);
    const endpoint: Endpoint = { name, kind: "host", send: (frame, trace) => port.bridge.receive(port, frame, trace) };
    endpoints.add(endpoint);
    const hosts = [...(this.hostsByPort.get(portName) ?? []), endpoint];
    this.hostsByPort.set(portName, hosts);
    const deliveries = hosts.map((host) => endpoints.deliveryTo(host));
    port.transmit = (frame, trace) => deliveries.forEach((deliver) => deliver(frame, trace));
  }

  update(): boolean {
    const controlled = this.isRunning && this.isConnected && this.controller.update(this.switch.clock.now);
    return this.rack.update() || controlled;
  }

  setConnected(isConnected: boolean): void {
    this.isConnected = isConnected;
  }

  stop(): void {
    if (this.isRunning && this.isConnected) this.controller.stop();
    this.isRunning = false;
  }

  start(): void {
    this.isRunning = true;
  }

  receiveUnderlay(frame: Uint8Array, trace?: TraceNode): void {
    this.switch.receiveUnderlay(frame, trace);
  }

  private configure({ name, ip, ports }: VtepOptions): void {
    const { db } = this;
    const rows = ports.map((port) => {
      const bindings = [...port.vlans].map(([vlan, bound]) => {
        return [
          vlan,
          db.find("Logical_Switch", "name", bound) ?? db.insert("Logical_Switch", { name: bound }),
        ] as const;
      });
      return db.insert("Physical_Port", { name: port.name, vlan_bindings: new Map(bindings) });
    });
    const physical = db.insert("Physical_Switch", { name, tunnel_ips: [ip], ports: rows });
    db.add(db.first("Global") ?? db.insert("Global", {}), "switches", physical);
  }
}
