/** What a later OVN would do with a packet and this northd cannot. Such a packet's fate is unknown. */
import { savedSourceOf } from "../../../topology/ovsdb/files/gaps.ts";
import type { LogicalRouter, LogicalSwitch } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { Context } from "../engine/context.ts";
import { isOn } from "../model/options.ts";
import { match } from "../pipeline/code.ts";
import type { Flows, Refusal } from "../pipeline/flows.ts";
import { switchIn } from "../pipeline/stages.ts";

/** OVN 23.03 itself ignores these settings, so they count only in a file from a later release. */
export function dhcpRelay({ nb }: Context, flows: Flows, row: LogicalSwitch): void {
  if (!savedSourceOf(row)?.isNewer || !nb.get(row, "other_config").has("dhcp_relay_port")) return;
  const requests = match`ip4.dst == 255.255.255.255 && udp.src == 68 && udp.dst == 67`;
  flows.drop(switchIn.l2_lkup, 100, requests, { code: "unknown", text: "to do with DHCP relay" });
}

/** Stands for "no route" in a router that may have learned one. */
export function learnedRoutes({ nb }: Context, row: LogicalRouter): Refusal | undefined {
  const learns = savedSourceOf(row)?.isNewer && isOn(nb.get(row, "options"), "dynamic-routing");
  return learns ? { code: "unknown", text: "to do with dynamic routing" } : undefined;
}
