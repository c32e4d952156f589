import { formatMac } from "../../../datapath/packet/address.ts";
import type { NbGlobal } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import type { Output } from "../engine/jobs.ts";
import { readMac } from "../model/addresses.ts";
import { keyLimits } from "../model/datapath.ts";
import { isOn } from "../model/options.ts";
import { MONITOR_MAC_SET } from "../pipeline/registers.ts";

function localMac({ random }: Context, purpose: string): string {
  const stream = random.fork(purpose);
  const bits = (BigInt(stream.below(0x1_0000)) << 32n) | BigInt(stream.uint32());
  return formatMac((bits & ~(1n << 40n)) | (1n << 41n));
}

/** Fills in the options that northd chooses, and passes all of them south. */
export function syncOptions(context: Context, global: NbGlobal, output: Output): void {
  const { nb, sb } = context;
  const options = new Map(nb.get(global, "options"));
  const monitorMac = readMac(options.get("svc_monitor_mac")) ?? localMac(context, "monitor");
  const prefix = readMac(`${options.get("mac_prefix")}:00:00:00`) ?? localMac(context, "prefix");
  options.set("svc_monitor_mac", monitorMac).set("mac_prefix", prefix.slice(0, 8));
  options.set("max_tunid", `${keyLimits(context).datapath}`);
  nb.db.update(global, { options });
  output.put("SB_Global", sb.rows("SB_Global").at(0), { options, ipsec: nb.get(global, "ipsec") });
  const set = sb.db.find("Address_Set", "name", MONITOR_MAC_SET);
  output.put("Address_Set", set, { name: MONITOR_MAC_SET, addresses: [monitorMac] });
}

/** Passes nb_cfg south, and reports how far the southbound database and the slowest chassis have come. */
export function syncSequenceNumbers({ nb, sb, clock }: Context, global: NbGlobal): void {
  const wanted = nb.get(global, "nb_cfg");
  for (const row of sb.rows("SB_Global", "nb_cfg")) sb.db.update(row, { nb_cfg: wanted });
  if (nb.get(global, "sb_cfg") !== wanted) {
    nb.db.update(global, { sb_cfg: wanted, nb_cfg_timestamp: clock.now, sb_cfg_timestamp: clock.now });
  }
  let slowest = wanted;
  for (const { chassis, nb_cfg } of sb.rows("Chassis_Private", "nb_cfg")) {
    if (!chassis || !isOn(chassis.other_config, "is-remote")) slowest = Math.min(slowest, nb_cfg);
  }
  if (nb.get(global, "hv_cfg") !== slowest) nb.db.update(global, { hv_cfg: slowest, hv_cfg_timestamp: clock.now });
}
