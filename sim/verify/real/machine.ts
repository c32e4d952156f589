/** One real chassis: ovsdb-server, ovs-vswitchd on dummy devices and, in an OVN network, ovn-controller. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { formatMac } from "../../../datapath/packet/address.ts";
import { toHex } from "../../../datapath/packet/codec.ts";
import type { ChassisSpec } from "../../../topology/scenario/scenario.ts";
import type { Rpc } from "./rpc.ts";
import type { Daemon, Sandbox } from "./sandbox.ts";
import { Tap } from "./tap.ts";

const UNDERLAY_BRIDGE = "br-underlay";
export const INTEGRATION_BRIDGE = "br-int";
/** The lab's cables carry frames of any size. */
const MTU = 65535;
/** With no cached flows, no frame can meet a decision that is out of date. */
const SWITCH_SETTINGS = { "flow-limit": "0", "n-handler-threads": "1", "n-revalidator-threads": "1" };

/** A dummy device, whose far end is in this process. */
export interface Device {
  readonly name: string;
  readonly machine: Machine;
  readonly tap: Tap;
}

function ovsdbMap(pairs: Readonly<Record<string, string>>): unknown {
  return ["map", Object.entries(pairs)];
}

export class Machine {
  readonly spec: ChassisSpec;
  /** Of its address on the underlay. */
  readonly mac: bigint;
  readonly folder: string;
  /** By provider network. */
  readonly uplinks: Map<string, Device> = new Map();
  readonly underlay: Device;
  isConnected = true;
  private readonly sandbox: Sandbox;
  private database!: Rpc;
  private control!: Rpc;
  private tapCount = 0;
  private logSize = 0;

  constructor(sandbox: Sandbox, spec: ChassisSpec, number: number) {
    this.sandbox = sandbox;
    this.spec = spec;
    this.mac = 0x0200_0000_0000n + BigInt(number);
    this.folder = sandbox.folder(`${number}`);
    this.underlay = this.device(`${spec.name}-underlay`);
    for (const network of spec.bridgeMappings.keys()) this.uplinks.set(network, this.device(`${spec.name}-${network}`));
  }

  private get controller(): Daemon | undefined {
    return this.sandbox.daemons.find(({ folder, program }) => folder === this.folder && program === "ovn-controller");
  }

  /** `southbound` is the database's address, in an OVN network. */
  async startSwitch(southbound: string | undefined): Promise<void> {
    const { sandbox, folder, spec } = this;
    await sandbox.createDatabase("vswitch", join(folder, "conf.db"));
    await sandbox.start(folder, "ovsdb-server", ["conf.db", "--remote=punix:db.sock"]);
    this.database = await sandbox.connect(join(folder, "db.sock"));
    const external_ids = ovsdbMap(southbound === undefined ? {} : this.controllerSettings(southbound));
    const row = { external_ids, other_config: ovsdbMap(SWITCH_SETTINGS) };
    await this.transact({ op: "insert", table: "Open_vSwitch", row });
    await this.addBridge(UNDERLAY_BRIDGE, { other_config: ovsdbMap({ hwaddr: formatMac(this.mac) }) });
    await this.addPort(UNDERLAY_BRIDGE, this.underlay);
    if (southbound !== undefined) await this.addBridge(INTEGRATION_BRIDGE, { fail_mode: "secure" });
    for (const bridge of new Set(spec.bridgeMappings.values())) await this.addBridge(bridge, {});
    for (const [network, uplink] of this.uplinks) await this.addPort(spec.bridgeMappings.get(network) ?? "", uplink);

    const isolation = ["--enable-dummy=system", "--disable-system", "--disable-system-route"];
    await sandbox.start(folder, "ovs-vswitchd", [...isolation, "--unixctl=switch.ctl"]);
    this.control = await sandbox.connect(join(folder, "switch.ctl"));
  }

  /** For a switch that has made its bridges. Its clock then moves only by `advanceClock`, as the lab's does. */
  async joinUnderlay(): Promise<void> {
    const { ip } = this.spec;
    await this.control.call("time/stop");
    await this.control.call(`netdev-dummy/ip${ip.includes(":") ? 6 : 4}addr`, [UNDERLAY_BRIDGE, `${ip}/1`]);
    await this.control.call("ovs/route/add", [`${ip}/1`, UNDERLAY_BRIDGE]);
  }

  async meet(neighbors: readonly Machine[]): Promise<void> {
    for (const { spec, mac } of neighbors) {
      await this.control.call("tnl/neigh/set", [UNDERLAY_BRIDGE, spec.ip, formatMac(mac)]);
    }
  }

  /** The fabric heeds `isConnected`. The controller is frozen, because one that has lost its database never rests. */
  setConnected(isConnected: boolean): void {
    this.isConnected = isConnected;
    this.freezeController(false);
  }

  /** That of a chassis that is cut off stays frozen. */
  freezeController(isFrozen: boolean): void {
    this.controller?.child.kill(isFrozen || !this.isConnected ? "SIGSTOP" : "SIGCONT");
  }

  async recompute(): Promise<void> {
    if (this.controller && this.isConnected) await this.sandbox.tell(this.controller, "inc-engine/recompute");
  }

  /** The userspace datapath's routes each serve one packet mark, where the kernel's serve all. */
  async routeMark(mark: string): Promise<void> {
    await this.control.call("ovs/route/add", [`${this.spec.ip}/1`, UNDERLAY_BRIDGE, `pkt_mark=${mark}`]);
  }

  async advanceClock(milliseconds: number): Promise<void> {
    await this.control.call("time/warp", [`${milliseconds}`]);
  }

  async isBfdUp(): Promise<boolean> {
    return !(await this.control.call("bfd/show")).includes("Forwarding: false");
  }

  /** Whether, since the last call, the datapath has dropped a packet for passing through it too many times. */
  hasHitRecirculationLimit(): boolean {
    const log = join(this.folder, "ovs-vswitchd.log");
    const seen = this.logSize;
    this.logSize = statSync(log).size;
    return this.logSize > seen && readFileSync(log).includes("Max recirculation depth exceeded", seen);
  }

  async receive({ name }: Device, frame: Uint8Array): Promise<void> {
    await this.control.call("netdev-dummy/receive", [name, toHex(frame)]);
  }

  async plug(name: string): Promise<Device> {
    const device = this.device(name);
    await this.addPort(INTEGRATION_BRIDGE, device, { external_ids: ovsdbMap({ "iface-id": name }) });
    return device;
  }

  async unplug(name: string): Promise<void> {
    const [port] = await this.select<{ _uuid: unknown }>("Port", [["name", "==", name]]);
    await this.transact({ op: "mutate", table: "Bridge", where: [], mutations: [["ports", "delete", port._uuid]] });
  }

  /** The plain ports that `vsctl` has added since the last call. */
  async adoptPorts(): Promise<Device[]> {
    const bridges = new Set((await this.select("Bridge", [])).map(({ name }) => name));
    const interfaces = await this.select<{ name: string; type: string; options: [string, string[][]] }>(
      "Interface",
      [],
    );
    const devices = interfaces
      .filter(({ name, type }) => ["", "system", "internal"].includes(type) && !bridges.has(name))
      .filter(({ options }) => !options[1].some(([key]) => key === "tx_pcap"))
      .map(({ name }) => this.device(name));
    for (const { name, tap } of devices) {
      const row = { options: ovsdbMap({ tx_pcap: tap.file }), mtu_request: MTU };
      await this.transact({ op: "update", table: "Interface", where: [["name", "==", name]], row });
    }
    return devices;
  }

  async interfaceNames(): Promise<Set<string>> {
    return new Set((await this.select("Interface", [])).map(({ name }) => name));
  }

  private controllerSettings(southbound: string): Record<string, string> {
    const { name, ip, encaps, bridgeMappings } = this.spec;
    return {
      "system-id": name,
      hostname: name,
      "ovn-remote": southbound,
      "ovn-encap-ip": ip,
      // The userspace datapath has no STT. Geneve carries the same metadata.
      "ovn-encap-type": [...new Set(encaps.map((encap) => (encap === "stt" ? "geneve" : encap)))].join(","),
      "ovn-bridge-mappings": [...bridgeMappings].map((mapping) => mapping.join(":")).join(","),
    };
  }

  private device(name: string): Device {
    return { name, machine: this, tap: this.sandbox.keep(new Tap(join(this.folder, `${this.tapCount++}.pcap`))) };
  }

  private async addBridge(name: string, settings: object): Promise<void> {
    await this.transact(
      ...portRows(name, { type: "internal", mtu_request: MTU }),
      {
        op: "insert",
        table: "Bridge",
        "uuid-name": "bridge",
        row: { name, ports: ["named-uuid", "port"], ...settings },
      },
      { op: "mutate", table: "Open_vSwitch", where: [], mutations: [["bridges", "insert", ["named-uuid", "bridge"]]] },
    );
  }

  private async addPort(bridge: string, { name, tap }: Device, settings: object = {}): Promise<void> {
    const mutations = [["ports", "insert", ["named-uuid", "port"]]];
    await this.transact(
      ...portRows(name, { options: ovsdbMap({ tx_pcap: tap.file }), mtu_request: MTU, ...settings }),
      {
        op: "mutate",
        table: "Bridge",
        where: [["name", "==", bridge]],
        mutations,
      },
    );
  }

  private async select<Row = { name: string }>(table: string, where: readonly unknown[]): Promise<Row[]> {
    const [{ rows }] = await this.transact({ op: "select", table, where });
    return rows as Row[];
  }

  private transact(...operations: object[]): Promise<Record<string, unknown>[]> {
    return this.database.transact("Open_vSwitch", operations);
  }
}

function portRows(name: string, settings: object): object[] {
  return [
    { op: "insert", table: "Interface", "uuid-name": "iface", row: { name, ...settings } },
    { op: "insert", table: "Port", "uuid-name": "port", row: { name, interfaces: ["named-uuid", "iface"] } },
  ];
}
