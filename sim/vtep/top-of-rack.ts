import type { Bridge } from "../../datapath/bridge/bridge.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import type { Switch } from "../../datapath/bridge/switch.ts";
import type { FlowEntry } from "../../datapath/bridge/tables/flow-entry.ts";
import { readSubfield, subfield } from "../../datapath/openflow/field.ts";
import { fields } from "../../datapath/openflow/fields.ts";
import { formatMac } from "../../datapath/packet/address.ts";
import { type Key, Word } from "../../datapath/packet/key.ts";
import type { UcastMacsLocal, VtepDb } from "../../topology/ovsdb/schemas/vtep.ts";
import { type Attachment, configuredFlows, localMacFlows } from "./flows.ts";
import { locatorFor } from "./remote-macs.ts";

const MULTICAST_BIT = 1n << 40n;

interface Sighting {
  readonly port: string;
  readonly vlan: number;
  readonly row: UcastMacsLocal;
  readonly entries: readonly FlowEntry[];
}

/** A hardware switch that does what its hardware_vtep database says, and reports the MACs that it learns there. */
export class TopOfRack {
  private readonly db: VtepDb;
  private readonly bridge: Bridge;
  private readonly tunnel: Port;
  private readonly learned = new Map<string, Sighting>();
  private attachments = new Map<string, Attachment>();
  private entries: FlowEntry[] = [];
  private seen = -1;

  constructor(db: VtepDb, target: Switch) {
    this.db = db;
    this.bridge = target.addBridge(target.name);
    this.bridge.failMode = "secure";
    const tunnel = { type: "vxlan", remoteIp: "flow", inKey: "flow", outKey: "flow" } as const;
    this.tunnel = this.bridge.addPort({ name: `${target.name} vxlan`, kind: "tunnel", tunnel });
  }

  /** A socket on the front of the switch. It carries nothing until the database binds one of its VLANs. */
  port(name: string): Port {
    const port = this.bridge.portNamed(name) ?? this.bridge.addPort({ name, kind: "plain" });
    port.divert ??= ({ key }) => {
      this.learn(name, key);
      return false;
    };
    return port;
  }

  /** Returns whether the database had changed. */
  update(): boolean {
    const { db, bridge } = this;
    if (this.seen === db.version) return false;
    const attachments = (db.find("Physical_Switch", "name", bridge.name)?.ports ?? []).flatMap(
      ({ name, vlan_bindings }) =>
        [...vlan_bindings].map(([vlan, logicalSwitch]) => ({
          port: name,
          ofport: this.port(name).ofport,
          vlan,
          logicalSwitch,
        })),
    );
    this.attachments = new Map(attachments.map((attachment) => [`${attachment.vlan} ${attachment.port}`, attachment]));
    for (const entry of this.entries) bridge.flows.uninstall(entry);
    this.entries = configuredFlows(db, this.tunnel.ofport, attachments).map((flow) => bridge.flows.install(flow));
    for (const [id, { port, vlan, row }] of this.learned) {
      if (row._deleted || this.attachments.get(`${vlan} ${port}`)?.logicalSwitch !== row.logical_switch)
        this.forget(id);
    }
    bridge.switch.invalidate();
    this.seen = db.version;
    return true;
  }

  private learn(port: string, key: Key): void {
    const { db, bridge } = this;
    const vlan = key[Word.vlanTci] & 0xfff;
    const attachment = this.attachments.get(`${vlan} ${port}`);
    const mac = readSubfield(key, subfield(fields.eth_src));
    if (!attachment || mac & MULTICAST_BIT) return;
    const id = `${mac} ${attachment.logicalSwitch._serial}`;
    const former = this.learned.get(id);
    if (former?.port === port && former.vlan === vlan) return;
    const wasCurrent = this.seen === db.version;
    this.forget(id);
    const ip = db.find("Physical_Switch", "name", bridge.name)?.tunnel_ips[0] ?? "";
    const row = db.transact(() =>
      db.insert("Ucast_Macs_Local", {
        MAC: formatMac(mac),
        logical_switch: attachment.logicalSwitch,
        locator: locatorFor(db, ip),
      }),
    );
    const entries = localMacFlows(attachment, mac).map((flow) => bridge.flows.install(flow));
    this.learned.set(id, { port, vlan, row, entries });
    bridge.switch.invalidate();
    if (wasCurrent) this.seen = db.version;
  }

  private forget(id: string): void {
    const sighting = this.learned.get(id);
    if (!sighting) return;
    for (const entry of sighting.entries) this.bridge.flows.uninstall(entry);
    if (!sighting.row._deleted) this.db.delete(sighting.row);
    this.learned.delete(id);
  }
}
