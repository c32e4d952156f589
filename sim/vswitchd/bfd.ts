/** An Interface row's bfd and bfd_status columns. */
import type { Warn } from "../../datapath/base/errors.ts";
import type { BfdConfig } from "../../datapath/bfd/port-monitor.ts";
import type { BfdStatus } from "../../datapath/bfd/session.ts";
import type { Interface } from "../../topology/ovsdb/schemas/vswitch.ts";
import { BFD_KEYS } from "./keys.ts";
import { readSettings } from "./settings.ts";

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

export function bfdConfig(iface: Interface, warn: Warn): BfdConfig | undefined {
  const settings = readSettings(iface, "bfd", BFD_KEYS, warn);
  if (!settings.enable) return undefined;
  return {
    minTx: settings.min_tx ?? 100,
    minRx: settings.min_rx ?? 1000,
    decayMinRx: settings.decay_min_rx,
    multiplier: settings.mult ?? 3,
    forwardsIfReceiving: settings.forwarding_if_rx,
    concatenatedPathDown: settings.cpath_down ?? false,
    checkTunnelKey: settings.check_tnl_key ?? false,
    isOam: settings.oam,
    sourceMac: settings.bfd_local_src_mac,
    destinationMac: settings.bfd_local_dst_mac,
    expectedMac: settings.bfd_remote_dst_mac,
    sourceIp: settings.bfd_src_ip,
    destinationIp: settings.bfd_dst_ip,
  };
}

export function diagnosticText(code: number): string {
  return DIAGNOSTICS[code] ?? "Invalid Diagnostic";
}

export function bfdStatusColumn(status: BfdStatus): Map<string, string> {
  return new Map([
    ["diagnostic", diagnosticText(status.diagnostic)],
    ["flap_count", String(status.flaps)],
    ["forwarding", String(status.forwarding)],
    ["remote_diagnostic", diagnosticText(status.remoteDiagnostic)],
    ["remote_state", status.remoteState],
    ["state", status.state],
  ]);
}
