import { InputError, type Source } from "../../datapath/base/errors.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import { Switch } from "../../datapath/bridge/switch.ts";
import type { TraceNode } from "../../datapath/bridge/trace.ts";
import { type IpAddress, parseIp } from "../../datapath/packet/address.ts";
import type { CommandContext } from "../../topology/ctl/context.ts";
import { runVsctl } from "../../topology/ctl/vsctl/vsctl.ts";
import { createVswitch, type Interface, type VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { addPort, ensureBridge } from "../../topology/ovsdb/vswitch-ports.ts";
import { type ControlPlane, Controller, type Machine } from "../controller/controller.ts";
import { DEFAULT_INTEGRATION_BRIDGE } from "../controller/settings.ts";
import { runAppctl } from "../vswitchd/appctl/appctl.ts";
import { writeStatus } from "../vswitchd/status.ts";
import { Vswitchd } from "../vswitchd/vswitchd.ts";
import type { Endpoint } from "./endpoint.ts";
import type { Node, Site } from "./site.ts";
import { sendTunnelsInto, takeTunnelsFrom } from "./tunnel-port.ts";
import type { UnderlayNode } from "./underlay.ts";

export interface ChassisOptions {
  readonly name: string;
  readonly ip: string;
  readonly encaps: readonly string[];
  /** The bridge for each provider network. */
  readonly bridgeMappings: ReadonlyMap<string, string>;
  readonly tunnelPort?: string | undefined;
  readonly source?: Source | undefined;
}

const READING_COMMANDS = ["get", "list", "find", "wait-until"];

function controllerSettings({ name, ip, encaps, bridgeMappings }: ChassisOptions): Map<string, string> {
  const settings = new Map([
    ["system-id", name],
    ["hostname", name],
    ["ovn-encap-ip", ip],
    ["ovn-encap-type", encaps.join(",")],
  ]);
  const mappings = [...bridgeMappings].map((mapping) => mapping.join(":")).join(",");
  return mappings ? settings.set("ovn-bridge-mappings", mappings) : settings;
}

/**
 * A hypervisor: its database, its switch and, in an OVN network, its controller. It sleeps, with no switch, until a
 * frame or a command needs one.
 */
export class Chassis implements Machine, Node, UnderlayNode {
  readonly name: string;
  readonly db: VswitchDb;
  readonly controller: Controller | undefined;
  readonly tunnelPort: string | undefined;
  isConnected = true;
  awakeSwitch: Switch | undefined;
  private vswitchd: Vswitchd | undefined;
  private readonly site: Site;
  private addresses: readonly IpAddress[] = [];
  /** The provider network that each uplink port is cabled to. */
  private readonly uplinks = new Map<string, string>();
  private versionSeen = -1;
  private settingsSeen: ReadonlyMap<string, string> | undefined;

  constructor(options: ChassisOptions, site: Site, plane: ControlPlane | undefined) {
    const { name } = options;
    this.name = name;
    this.site = site;
    this.tunnelPort = options.tunnelPort;
    this.addAddress(options.ip);
    this.db = createVswitch(site.switchOptions.random.fork(`database ${name}`));
    this.db.subscribe(site.changed);
    this.db.transact(() => this.configure(options, plane !== undefined), options.source);
    this.controller = plane && new Controller(this, plane);
  }

  get switch(): Switch {
    return this.wake();
  }

  wake(): Switch {
    if (this.awakeSwitch) return this.awakeSwitch;
    const { site } = this;
    const target = new Switch({ ...site.switchOptions, name: this.name });
    target.addresses = this.addresses;
    target.underlay = (frame, trace) => site.underlay.send(this, frame, trace);
    if (this.tunnelPort !== undefined) sendTunnelsInto(target, this.tunnelPort, site);
    target.collectors = (frame) => site.onExport?.(frame);
    this.awakeSwitch = target;
    this.vswitchd = new Vswitchd(this.db, target, {
      warn: site.switchOptions.warn,
      portAdded: (port, iface) => this.portAdded(port, iface),
      portRemoved: (port) => this.portRemoved(port),
    });
    while (this.update());
    return target;
  }

  update(): boolean {
    // Uplinks, links and BFD bring work that no frame from a guest announces.
    if (this.uplinks.size > 0 || this.site.links.reaches(this.name) || this.controller?.needsSwitch) this.wake();
    this.followEncapAddress();
    const reconfigured = this.vswitchd?.run() ?? false;
    return (this.controller?.update() ?? false) || reconfigured;
  }

  setConnected(isConnected: boolean): void {
    this.controller?.setConnected(isConnected);
    this.isConnected = isConnected;
    this.site.links.setPowered(this.name, isConnected);
  }

  /** Brings the columns of status and statistics up to date. */
  refreshStatus(): void {
    if (this.vswitchd) writeStatus(this.vswitchd);
  }

  vsctl(words: readonly string[], context: CommandContext): string {
    this.wake();
    if (words.some((word) => READING_COMMANDS.includes(word))) this.refreshStatus();
    return runVsctl(this.db, words, context);
  }

  appctl(words: readonly string[]): string {
    this.wake();
    return this.vswitchd ? runAppctl(this.vswitchd, words) : "";
  }

  stop(): void {
    this.requireController().stop();
  }

  start(): void {
    this.requireController().start();
  }

  receiveUnderlay(frame: Uint8Array, trace?: TraceNode): void {
    this.wake().receiveUnderlay(frame, trace);
  }

  /** Adds an interface for a logical port to the integration bridge. */
  plug(name: string, source: Source | undefined): void {
    const { db } = this;
    db.transact(() => {
      const bridge = ensureBridge(db, this.controller?.integrationBridge ?? DEFAULT_INTEGRATION_BRIDGE);
      addPort(db, bridge, name, { external_ids: new Map([["iface-id", name]]) });
    }, source);
    this.site.endpoints.add(this.endpoint(name, "vif"));
  }

  checkCanPlug(name: string): void {
    if (!this.db.find("Port", "name", name) || this.site.endpoints.byName.get(name)?.chassis === this.name) return;
    throw new InputError(`${this.name} already has a port named ${name}`, { hint: "Rename the logical port." });
  }

  unplug(name: string): void {
    const { db } = this;
    const [port] = db.findAll("Interface", "name", name).flatMap((iface) => db.referrers(iface, "Port", "interfaces"));
    for (const bridge of port ? db.referrers(port, "Bridge", "ports") : []) db.remove(bridge, "ports", port);
    this.site.endpoints.byName.delete(name);
  }

  private requireController(): Controller {
    if (this.controller) return this.controller;
    throw new InputError(`${this.name} runs no controller, because the scenario has no OVN configuration`);
  }

  private configure(options: ChassisOptions, runsOvn: boolean): void {
    const { db } = this;
    const root = db.first("Open_vSwitch") ?? db.insert("Open_vSwitch", {});
    if (runsOvn) {
      db.update(root, { external_ids: controllerSettings(options) });
      ensureBridge(db, DEFAULT_INTEGRATION_BRIDGE, { fail_mode: "secure" });
    }
    for (const [network, bridge] of options.bridgeMappings) {
      const uplink = `${this.name}-${network}`;
      addPort(db, ensureBridge(db, bridge), uplink);
      this.uplinks.set(uplink, network);
    }
  }

  private addAddress(text: string): void {
    const ip = parseIp(text);
    if (!ip) throw new InputError(`${JSON.stringify(text)} is not an IP address`);
    this.site.underlay.attach(this, ip);
    // Tunnels leave from the first address, which other chassis must know this one by.
    this.addresses = [ip, ...this.addresses.filter(({ value }) => value !== ip.value)];
    if (this.awakeSwitch) this.awakeSwitch.addresses = this.addresses;
  }

  /** Whoever gives a chassis a new ovn-encap-ip has given the machine that address too. */
  private followEncapAddress(): void {
    if (this.versionSeen === this.db.version) return;
    this.versionSeen = this.db.version;
    const settings = this.db.first("Open_vSwitch")?.external_ids;
    if (settings === this.settingsSeen) return;
    this.settingsSeen = settings;
    for (const ip of settings?.get("ovn-encap-ip")?.split(",").reverse() ?? []) {
      try {
        this.addAddress(ip.trim());
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.site.switchOptions.warn({ message: `${this.name} cannot use its ovn-encap-ip: ${error.message}` });
      }
    }
  }

  private endpoint(name: string, kind: Endpoint["kind"]): Endpoint {
    let port: Port | undefined;
    const send = (frame: Uint8Array, trace?: TraceNode): void => {
      if (port === undefined || port.isRemoved) port = this.wake().portNamed(name);
      port?.bridge.receive(port, frame, trace);
    };
    return { name, kind, chassis: this.name, send };
  }

  private portAdded(port: Port, iface: Interface): void {
    const { endpoints, providers, links, switchOptions } = this.site;
    if (port.name === this.tunnelPort) return takeTunnelsFrom(port);
    if (links.connect(port)) return;
    const network = this.uplinks.get(port.name);
    if (network !== undefined) return providers.connect(this, port, network);
    // An internal port leads to the host's own stack, unless it is there for OVN to bind.
    const mayBeBound = port.bridge.name === this.controller?.integrationBridge && port.name !== port.bridge.name;
    if (port.config.kind !== "plain" && !(port.config.kind === "internal" && mayBeBound)) return;
    const kind = iface.external_ids.has("iface-id") ? "vif" : "port";
    const endpoint = endpoints.byName.get(port.name) ?? this.endpoint(port.name, kind);
    if (endpoint.chassis === this.name) {
      endpoints.byName.set(port.name, endpoint);
      port.transmit = endpoints.deliveryTo(endpoint);
    } else {
      const message = `port ${port.name} on ${this.name} is no endpoint, because another has that name`;
      switchOptions.warn({ message, hint: "Give it a name of its own.", source: iface._source });
    }
  }

  private portRemoved(port: Port): void {
    const { endpoints, providers, links } = this.site;
    if (links.disconnect(port)) return;
    if (this.uplinks.has(port.name)) return providers.disconnect(port);
    const isOurs = endpoints.byName.get(port.name)?.chassis === this.name;
    if (isOurs && !this.db.find("Interface", "name", port.name)) endpoints.byName.delete(port.name);
  }
}
