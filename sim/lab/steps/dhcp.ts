import type { NorthboundDb } from "../../../topology/ovsdb/schemas/northbound.ts";
import type { DhcpStep } from "../../../topology/scenario/scenario.ts";
import { DhcpClient } from "../../guest/dhcp.ts";
import { Dhcpv6Client } from "../../guest/dhcpv6.ts";
import type { Drop } from "../../trace/model.ts";
import { fileAndLine } from "../../trace/names.ts";
import { Recording } from "../../trace/trace.ts";
import { UNKNOWN } from "../../trace/unknown.ts";
import type { StepContext, TracedOutcome } from "./context.ts";

const REQUIRED_OPTIONS = { 4: ["server_id", "server_mac", "lease_time"], 6: ["server_id"] } as const;

export function takeLease(step: DhcpStep, { guests, network }: StepContext): TracedOutcome {
  const guest = guests.sender(step.from);
  const client = step.ipVersion === 4 ? new DhcpClient(guest) : new Dhcpv6Client(guest);
  const recording = new Recording(guests.watch(guest, client).sent, network);
  if (client.lease) {
    guests.keepLease(guest, step.ipVersion, client.lease);
    return { verdict: "reachable", lease: client.lease.details, recording };
  }
  const drop = recording.explain();
  if (drop?.code === UNKNOWN) return { verdict: UNKNOWN, drop, recording };
  if (drop && !recording.wasFlooded()) return { verdict: "dropped", drop, recording };
  const chassis = network.endpoints.get(guest.config.endpoint)?.chassis;
  const place = { chassis, stage: "ls_in_dhcp_options", code: "dhcp-unanswered" };
  return { verdict: "dropped", drop: { ...place, ...whyUnanswered(step, network.nb) }, recording };
}

/** A request that OVN floods is one that its own server did not take. */
function whyUnanswered({ from, ipVersion }: DhcpStep, nb: NorthboundDb): Pick<Drop, "reason" | "source"> {
  const port = nb.find("Logical_Switch_Port", "name", from.text);
  const served = ipVersion === 4 ? port?.dhcpv4_options : port?.dhcpv6_options;
  const opening = `no DHCPv${ipVersion} server answers ${from.text}`;
  if (!port) return { reason: opening };
  if (!served) return { reason: `${opening}: its port has no DHCP options`, source: fileAndLine(port._source) };
  const missing = REQUIRED_OPTIONS[ipVersion].filter((name) => !served.options.has(name));
  const why =
    missing.length > 0 ? `its DHCP options lack ${missing.join(", ")}` : `it has no address in ${served.cidr}`;
  return { reason: `${opening}: ${why}`, source: fileAndLine(served._source) };
}
