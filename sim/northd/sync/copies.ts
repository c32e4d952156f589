/** Rows that go south nearly as they are. */
import type * as North from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { logMeterName } from "../model/acls.ts";
import { datapathOf } from "../model/datapath.ts";
import { routerPortNamed } from "../model/router.ts";

export function syncDns(context: Context, row: North.Dns, output: Output): void {
  const { nb, sb } = context;
  const switches = nb.findAll("Logical_Switch", "dns_records", row);
  const datapaths = switches.flatMap((each) => datapathOf(context, each)?.binding ?? []);
  if (datapaths.length === 0) return;
  const values = { records: nb.get(row, "records"), datapaths, external_ids: new Map([["dns_id", row._uuid]]) };
  output.put("DNS", sb.db.find("DNS", "external_ids", row._uuid), values, row);
}

export function syncMeter(context: Context, row: North.Meter, output: Output): void {
  const { nb, sb } = context;
  const { name: own, unit } = nb.watch(row);
  const copies = nb.findAll("ACL", "meter", own).flatMap((acl) => logMeterName(context, acl) ?? []);
  for (const name of new Set([own, ...copies])) {
    const existing = sb.db.find("Meter", "name", name);
    const bands = nb.watchAll(row.bands).map(({ action, rate, burst_size }, index) => {
      const band = existing?.bands.at(index);
      if (band) sb.db.update(band, { action, rate, burst_size });
      return band ?? sb.db.insert("Meter_Band", { action, rate, burst_size });
    });
    output.put("Meter", existing, { name, unit, bands }, row);
  }
}

export function syncStaticMacBinding(context: Context, row: North.StaticMacBinding, output: Output): void {
  const { logical_port, ip, mac, override_dynamic_mac } = context.nb.watch(row);
  const port = routerPortNamed(context, logical_port);
  const datapath = port && datapathOf(context, port.router.row)?.binding;
  if (!datapath) return;
  const ofAddress = context.sb.db.findAll("Static_MAC_Binding", "ip", ip);
  const values = { logical_port, ip, mac, override_dynamic_mac, datapath };
  output.put(
    "Static_MAC_Binding",
    ofAddress.find((binding) => binding.logical_port === logical_port),
    values,
    row,
  );
}

export function syncTemplateVariables({ nb, sb }: Context, row: North.ChassisTemplateVar, output: Output): void {
  const { chassis, variables } = nb.watch(row);
  output.put(
    "Chassis_Template_Var",
    sb.db.find("Chassis_Template_Var", "chassis", chassis),
    { chassis, variables },
    row,
  );
}
