/** How a port's VLAN mode sorts frames into VLANs on the way in, and tags them on the way out. */
import { VLAN_PRESENT } from "../../packet/protocols.ts";

export type VlanMode = "access" | "trunk" | "native-tagged" | "native-untagged";

export interface VlanConfig {
  readonly mode: VlanMode;
  /** The access or native VLAN. */
  readonly tag?: number | undefined;
  /** The VLANs that it trunks. None means all. */
  readonly trunks?: readonly number[] | undefined;
  /** Whether a frame that leaves without a VLAN keeps a tag for its priority. Never, unless given. */
  readonly priorityTags?: "never" | "if-nonzero" | "always" | undefined;
}

export const TRUNK_ALL: VlanConfig = { mode: "trunk" };
export const VID_MASK = 0x0fff;
const PCP_MASK = 0xe000;

export function carries({ mode, tag = 0, trunks = [] }: VlanConfig, vlan: number): boolean {
  if (mode !== "trunk" && vlan === tag) return true;
  return mode !== "access" && (trunks.length === 0 || trunks.includes(vlan));
}

/** The VLAN of a frame that arrives with this VLAN ID, or 0 for none. Nothing if the port refuses the frame. */
export function inputVlan(config: VlanConfig, vid: number): number | undefined {
  if (vid === 0 && config.mode !== "trunk") return config.tag ?? 0;
  return config.mode !== "access" && carries(config, vid) ? vid : undefined;
}

/** The vlan_tci with which a frame of `vlan` leaves, if it came with `tci`. */
export function outputTci({ mode, tag = 0, priorityTags = "never" }: VlanConfig, vlan: number, tci: number): number {
  const vid = mode === "access" || (mode === "native-untagged" && vlan === tag) ? 0 : vlan;
  const pcp = tci & PCP_MASK;
  const isTagged = vid !== 0 || priorityTags === "always" || (priorityTags === "if-nonzero" && pcp !== 0);
  return isTagged ? pcp | VLAN_PRESENT | vid : 0;
}
