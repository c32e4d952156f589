/** How a port's VLAN mode sorts frames into VLANs on the way in, and tags them on the way out. */
import { Word } from "../../packet/key.ts";
import { EthType, VLAN_PRESENT } from "../../packet/protocols.ts";
import type { WorkingKey } from "../translate/working-key.ts";

type VlanMode = "access" | "trunk" | "native-tagged" | "native-untagged" | "dot1q-tunnel";

export interface VlanConfig {
  readonly mode: VlanMode;
  /** The access, native or service VLAN. */
  readonly tag?: number | undefined;
  /** The VLANs that it trunks. None means all. */
  readonly trunks?: readonly number[] | undefined;
  /** Whether a frame that leaves without a VLAN keeps a tag for its priority. Never, unless given. */
  readonly priorityTags?: "never" | "if-nonzero" | "always" | undefined;
  /** For dot1q-tunnel: the customer VLANs that it takes, where none means all, and the type of its own tag. */
  readonly customerVlans?: readonly number[] | undefined;
  readonly serviceTpid?: number | undefined;
}

/** The VLAN that a port has put a frame in. */
export interface Membership {
  readonly vlan: number;
  /** Whether the frame has a tag, or is in its VLAN by the port's say. */
  readonly isKnown: boolean;
  /** If the frame's own tag is a customer's: that tag's VLAN, and the type of the tag that must cover it. */
  readonly customer?: { readonly vlan: number; readonly serviceTpid: number } | undefined;
}

export const TRUNK_ALL: VlanConfig = { mode: "trunk" };
export const VID_MASK = 0x0fff;
const PCP_MASK = 0xe000;

function allows(vlans: readonly number[] = [], vlan: number): boolean {
  return vlans.length === 0 || vlans.includes(vlan);
}

export function carries({ mode, tag = 0, trunks, customerVlans }: VlanConfig, vlan: number, customer = 0): boolean {
  if (mode === "dot1q-tunnel") return vlan === tag && allows(customerVlans, customer);
  if (mode === "access") return vlan === tag && customer === 0;
  if (mode !== "trunk" && vlan === tag) return true;
  // On a port with a native VLAN, that takes the place of VLAN 0.
  return (mode === "trunk" || vlan !== 0) && allows(trunks, vlan);
}

/** Nothing if the port refuses the frame. */
export function classify(config: VlanConfig, working: WorkingKey): Membership | undefined {
  const { mode, tag = 0, customerVlans, serviceTpid = EthType.serviceVlan } = config;
  const tci = working.read(Word.vlanTci);
  const vid = tci & VID_MASK;
  if (mode === "dot1q-tunnel") {
    return allows(customerVlans, vid) ? { vlan: tag, isKnown: true, customer: { vlan: vid, serviceTpid } } : undefined;
  }
  if (vid === 0 && mode !== "trunk") return { vlan: tag, isKnown: true };
  return mode !== "access" && carries(config, vid) ? { vlan: vid, isKnown: tci !== 0 } : undefined;
}

export function leavesUntagged({ mode, tag = 0 }: VlanConfig, vlan: number): boolean {
  return mode === "access" || mode === "dot1q-tunnel" || (mode === "native-untagged" && vlan === tag);
}

/** The vlan_tci with which a frame leaves, if it has `tci` now. */
export function outputTci(config: VlanConfig, { vlan, isKnown }: Membership, tci: number): number {
  const { priorityTags = "never" } = config;
  const isStripped = leavesUntagged(config, vlan);
  const pcp = isStripped && priorityTags === "never" ? 0 : tci & PCP_MASK;
  const bits = pcp | (isStripped ? 0 : vlan);
  return bits !== 0 || (priorityTags === "always" && isKnown && !isStripped) ? bits | VLAN_PRESENT : 0;
}
