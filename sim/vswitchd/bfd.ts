/** An Interface row's bfd and bfd_status columns. */
import type { Warn } from "../../datapath/base/errors.ts";
import type { BfdConfig } from "../../datapath/bfd/port-monitor.ts";
import type { BfdStatus } from "../../datapath/bfd/session.ts";
import { type IpAddress, parseIp, parseMac } from "../../datapath/packet/address.ts";
import type { Interface } from "../../topology/ovsdb/schemas/vswitch.ts";
import { Settings, warnerFor } from "./settings.ts";

/** In milliseconds: the most that fits a message. */
const LONGEST_INTERVAL = 4_294_967;

/** By code, in RFC 5880's words. */
const DIAGNOSTICS = [
  "No Diagnostic",
  "Control Detection Time Expired",
  "Echo Function Failed",
  "Neighbor Signaled Session Down",
  "Forwarding Plane Reset",
  "Path Down",
  "Concatenated Path Down",
  "Administratively Down",
  "Reverse Concatenated Path Down",
];

function parseIpv4(text: string): IpAddress | undefined {
  const address = parseIp(text);
  return address?.version === 4 ? address : undefined;
}

export function bfdConfig(iface: Interface, warn: Warn): BfdConfig | undefined {
  if (iface.bfd.size === 0) return undefined;
  const settings = new Settings("bfd", iface.bfd, warnerFor(iface, warn));
  const isEnabled = settings.flag("enable");
  const config = {
    minTx: settings.integer("min_tx", 1, LONGEST_INTERVAL) ?? 100,
    minRx: settings.integer("min_rx", 1, LONGEST_INTERVAL) ?? 1000,
    multiplier: settings.integer("mult", 1, 255) ?? 3,
    concatenatedPathDown: settings.flag("cpath_down"),
    checkTunnelKey: settings.flag("check_tnl_key"),
    sourceMac: settings.read("bfd_local_src_mac", "a MAC", parseMac),
    destinationMac: settings.read("bfd_local_dst_mac", "a MAC", parseMac),
    expectedMac: settings.read("bfd_remote_dst_mac", "a MAC", parseMac),
    sourceIp: settings.read("bfd_src_ip", "an IPv4 address", parseIpv4),
    destinationIp: settings.read("bfd_dst_ip", "an IPv4 address", parseIpv4),
  };
  settings.warnOfTheRest();
  return isEnabled ? config : undefined;
}

export function bfdStatusColumn(status: BfdStatus): Map<string, string> {
  return new Map([
    ["diagnostic", DIAGNOSTICS[status.diagnostic]],
    ["flap_count", String(status.flaps)],
    ["forwarding", String(status.forwarding)],
    ["remote_diagnostic", DIAGNOSTICS[status.remoteDiagnostic] ?? "Invalid Diagnostic"],
    ["remote_state", status.remoteState],
    ["state", status.state],
  ]);
}
