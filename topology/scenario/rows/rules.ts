import type { Acl, Qos } from "../../ovsdb/schemas/northbound.ts";
import type { AclKeys, QosKeys } from "../format/rules.ts";
import { settings, type NorthboundWriter } from "./writer.ts";

export function writeAcl(rows: NorthboundWriter, keys: AclKeys): Acl {
  const { direction, priority, match, action, name, label, log } = keys;
  return rows.insert("ACL", keys.source, {
    direction,
    priority,
    match,
    action,
    name,
    label,
    log: log !== undefined,
    severity: log?.severity,
    meter: log?.meter,
    options: settings({ "apply-after-lb": keys.afterLoadBalancer || undefined }, keys.options),
  });
}

export function writeQos(rows: NorthboundWriter, keys: QosKeys): Qos {
  const { direction, priority, match, dscp, rate, burst } = keys;
  const action = new Map<"dscp", number>();
  const bandwidth = new Map<"rate" | "burst", number>();
  if (dscp !== undefined) action.set("dscp", dscp);
  if (rate !== undefined) bandwidth.set("rate", rate);
  if (burst !== undefined) bandwidth.set("burst", burst);
  return rows.insert("QoS", keys.source, { direction, priority, match, action, bandwidth });
}

export function writeMeters(rows: NorthboundWriter): void {
  for (const { name, unit, rate, burst, fair, source } of rows.network.keys.meters) {
    const band = rows.insert("Meter_Band", source, { action: "drop", rate, burst_size: burst });
    rows.insert("Meter", source, { name, unit, fair, bands: [band] });
  }
}

export function writePortGroups(rows: NorthboundWriter): void {
  for (const { name, ports, acls, source } of rows.network.keys.portGroups) {
    rows.insert("Port_Group", source, {
      name,
      ports: ports.map((port) => rows.named("Logical_Switch_Port", port)),
      acls: acls.map((acl) => writeAcl(rows, acl)),
    });
  }
}
