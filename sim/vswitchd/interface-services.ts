/** What runs on one interface: BFD, CFM, LLDP and QoS. */
import type { Warn } from "../../datapath/base/errors.ts";
import { PortMonitor } from "../../datapath/bfd/port-monitor.ts";
import type { Port } from "../../datapath/bridge/port.ts";
import { MAX_STANDARD_MPID, STANDARD_INTERVALS } from "../../datapath/cfm/ccm.ts";
import { Cfm, type CfmConfig } from "../../datapath/cfm/cfm.ts";
import { Lldp, type LldpConfig } from "../../datapath/lldp/lldp.ts";
import { MAX_ASSIGNMENTS } from "../../datapath/lldp/lldpdu.ts";
import type { Interface, Port as PortRow, VswitchDb } from "../../topology/ovsdb/schemas/vswitch.ts";
import { bfdConfig, bfdStatusColumn } from "./bfd.ts";
import { INTERFACE_KEYS, LLDP_KEYS } from "./keys.ts";
import { type Qos, type QosConfig, qosConfig, startQos } from "./qos.ts";
import { Running } from "./running.ts";
import { ignored, readSettings, warnerFor } from "./settings.ts";

export const OVS_VERSION = "3.1.0";

export function needsServices(row: PortRow, { bfd, cfm_mpid, lldp }: Interface): boolean {
  return bfd.size + lldp.size > 0 || cfm_mpid !== undefined || row.qos !== undefined;
}

export class InterfaceServices {
  bfd: PortMonitor | undefined = undefined;
  readonly cfm: Running<CfmConfig, Cfm>;
  readonly lldp: Running<LldpConfig, Lldp>;
  readonly qos: Running<QosConfig, Qos>;
  private readonly port: Port;
  private readonly iface: Interface;
  private readonly db: VswitchDb;
  private bfdColumn: Interface["bfd"] | undefined = undefined;

  constructor(port: Port, iface: Interface, db: VswitchDb) {
    this.port = port;
    this.iface = iface;
    this.db = db;
    this.cfm = new Running((config) => new Cfm(port, config));
    this.lldp = new Running((config) => new Lldp(port, config));
    this.qos = new Running((config) => startQos(port, config));
  }

  configure(row: PortRow, warn: Warn): void {
    const { port, iface } = this;
    if (this.bfdColumn !== iface.bfd) this.configureBfd(warn);
    this.cfm.set(cfmConfig(iface, warn));
    this.lldp.set(readSettings(iface, "lldp", LLDP_KEYS, warn).enable ? this.lldpConfig(warn) : undefined);
    if (!this.qos.set(qosConfig(row, port, warn))) return;
    port.egress = this.qos.service;
    port.bridge.switch.invalidate();
  }

  stop(): void {
    this.stopBfd();
    for (const running of [this.cfm, this.lldp, this.qos]) running.set(undefined);
  }

  private configureBfd(warn: Warn): void {
    const { iface, db } = this;
    const config = bfdConfig(iface, warn);
    this.bfdColumn = iface.bfd;
    if (!config) return this.stopBfd();
    this.bfd?.configure(config);
    this.bfd ??= new PortMonitor(this.port, config, (status) => {
      if (!iface._deleted) db.update(iface, { bfd_status: bfdStatusColumn(status) });
    });
  }

  private stopBfd(): void {
    this.bfd?.stop();
    if (this.bfd && !this.iface._deleted) this.db.update(this.iface, { bfd_status: undefined });
    this.bfd = undefined;
  }

  private lldpConfig(warn: Warn): LldpConfig {
    const row = this.db.find("Bridge", "name", this.port.bridge.name)?.auto_attach;
    if (row && row.mappings.size > MAX_ASSIGNMENTS) {
      warnerFor(row, warn)({ message: `only the first ${MAX_ASSIGNMENTS} mappings fit in an LLDP frame` });
    }
    return {
      systemName: row?.system_name ?? "",
      systemDescription: row?.system_description || `openvswitch ${OVS_VERSION}`,
      mappings: new Map([...(row?.mappings ?? [])].slice(0, MAX_ASSIGNMENTS)),
    };
  }
}

function cfmConfig(iface: Interface, warn: Warn): CfmConfig | undefined {
  const { cfm_mpid: mpid } = iface;
  if (mpid === undefined) return undefined;
  const settings = readSettings(iface, "other_config", INTERFACE_KEYS, warn);
  const { cfm_extended: isExtended = false, cfm_interval: asked = 1000 } = settings;
  if (mpid < 1 || (mpid > MAX_STANDARD_MPID && !isExtended)) {
    const hint = `Use 1 to ${MAX_STANDARD_MPID}, or more with other_config:cfm_extended=true.`;
    return ignored(iface, warn, `cfm_mpid=${mpid} has no effect`, hint);
  }
  const standard = STANDARD_INTERVALS.findLast((interval) => interval <= asked) ?? STANDARD_INTERVALS[0];
  return {
    mpid,
    interval: isExtended ? Math.min(asked, 0xffff) : standard,
    isExtended,
    isOnDemand: isExtended && settings.cfm_demand === true,
    isDown: isExtended && settings.cfm_opstate === "down",
    vlan: settings.cfm_ccm_vlan,
    priority: settings.cfm_ccm_pcp,
  };
}
