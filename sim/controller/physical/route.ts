import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { type ChassisView, localOfport, mappedLocalnet } from "../chassis-view.ts";
import { isL3Gateway } from "../southbound-index.ts";

/** How this chassis gets a packet to a logical port. */
export type Route =
  /** Out of an OpenFlow port here. */
  | { readonly via: "interface"; readonly ofport: number }
  /** Into the next datapath, here. OVN joins only ports of one type. */
  | { readonly via: "link"; readonly peer: PortBinding | undefined }
  /** This is the gateway chassis, so the port stands for its distributed port. */
  | { readonly via: "redirect" }
  /** Over the physical network that the switch is on, in place of a tunnel. */
  | { readonly via: "localnet"; readonly localnet: PortBinding }
  | { readonly via: "tunnel" };

export function routeTo(view: ChassisView, datapath: DatapathBinding, binding: PortBinding): Route {
  const isClaimed = view.bindings.claimed.has(binding);
  if (binding.type === "patch" || (isL3Gateway(binding) && isClaimed)) {
    const peer = view.index.peerOf(binding);
    return { via: "link", peer: peer?.type === binding.type ? peer : undefined };
  }
  if (binding.type === "chassisredirect" && isClaimed) return { via: "redirect" };
  const ofport = binding.parent_port && !binding.tag ? undefined : localOfport(view, binding);
  if (ofport !== undefined) return { via: "interface", ofport };
  // A port on two chassis is being migrated. Only tunnels can reach both.
  const localnet = binding.additional_chassis.length === 0 ? mappedLocalnet(view, datapath) : undefined;
  return localnet ? { via: "localnet", localnet } : { via: "tunnel" };
}
