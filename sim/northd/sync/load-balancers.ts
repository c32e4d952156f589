import type { LoadBalancer } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { datapathOf } from "../model/datapath.ts";
import { switchVips, vipsOf } from "../model/load-balancer.ts";
import { settings } from "../model/options.ts";

/** Controllers need the load balancers on switches, to turn hairpin traffic around. */
export function syncLoadBalancers(context: Context, output: Output): void {
  const { nb, sb } = context;
  const users = new Map<LoadBalancer, Set<DatapathBinding>>();
  for (const row of nb.rows("Logical_Switch")) {
    for (const { row: balancer } of switchVips(context, row)) {
      const datapath = datapathOf(context, row)?.binding;
      if (datapath) users.set(balancer, (users.get(balancer) ?? new Set<DatapathBinding>()).add(datapath));
    }
  }
  users.forEach((datapaths, row) => {
    const { name, vips, protocol } = nb.watch(row);
    const existing = sb.db.find("Load_Balancer", "external_ids", row._uuid);
    const group = existing?.datapath_group;
    // A group from a saved database may be shared, so it is replaced and never edited.
    const isSame = group?.datapaths.length === datapaths.size && group.datapaths.every((each) => datapaths.has(each));
    const values = {
      name,
      vips,
      protocol,
      options: new Map(row.options).set("hairpin_orig_tuple", "true"),
      external_ids: new Map([["lb_id", row._uuid]]),
      datapath_group: isSame ? group : sb.db.insert("Logical_DP_Group", { datapaths: [...datapaths] }),
    };
    output.put("Load_Balancer", existing, values, row);
  });
}

/** Asks for a probe of each backend that has a health check and a port. */
export function syncServiceMonitors(context: Context, row: LoadBalancer, output: Output): void {
  const { sb } = context;
  if (context.nb.get(row, "health_check").length === 0) return;
  for (const { healthCheck, backends, protocol } of vipsOf(context, row)) {
    for (const { ip, port = 0, probe } of backends) {
      const binding = probe && sb.find("Port_Binding", "logical_port", probe.port);
      if (!healthCheck || !binding) continue;
      const existing = sb.db
        .findAll("Service_Monitor", "logical_port", probe.port)
        .find((monitor) => monitor.ip === ip.text && monitor.port === port && monitor.protocol === protocol);
      const target = {
        logical_port: probe.port,
        ip: ip.text,
        port: Number(port),
        protocol,
        options: healthCheck.options,
      };
      const values = { ...target, src_ip: probe.source.text, src_mac: settings(context).monitorMac };
      const monitor = output.put("Service_Monitor", existing, values, healthCheck);
      if (!sb.get(binding, "up") && monitor.status === "online") sb.db.update(monitor, { status: "offline" });
    }
  }
}
