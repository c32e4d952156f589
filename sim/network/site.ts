import type { SwitchOptions } from "../../datapath/bridge/switch.ts";
import { Cables } from "./cables.ts";
import { Endpoints } from "./endpoint.ts";
import { Links } from "./links.ts";
import { ProviderNetworks } from "./provider.ts";
import { Underlay } from "./underlay.ts";

/** What a machine is plugged into. */
export interface Site {
  readonly switchOptions: Omit<SwitchOptions, "name">;
  readonly cables: Cables;
  readonly underlay: Underlay;
  readonly providers: ProviderNetworks;
  readonly endpoints: Endpoints;
  readonly links: Links;
  /** Says that a database has changed, so that everything that reads it gets a turn. */
  readonly changed: () => void;
  /** Takes the frames for NetFlow, sFlow and IPFIX collectors. */
  onExport?: ((frame: Uint8Array) => void) | undefined;
}

export function createSite(options: Omit<SwitchOptions, "name">, changed: () => void): Site {
  const cables = new Cables(options.clock, options.warn);
  const switchOptions = { ...options, transit: cables };
  const endpoints = new Endpoints();
  const providers = new ProviderNetworks(switchOptions, cables, endpoints);
  const links = new Links(switchOptions, cables, endpoints, providers);
  return { switchOptions, cables, underlay: new Underlay(cables), providers, endpoints, links, changed };
}

/** A chassis or a VTEP gateway, as the network runs it. */
export interface Node {
  /** Gives its daemons a turn. Returns whether any had work. */
  update(): boolean;
  /** Cuts or restores its tunnels, uplinks and southbound connection. */
  setConnected(isConnected: boolean): void;
  /** Exits its controller gracefully. */
  stop(): void;
  start(): void;
}
