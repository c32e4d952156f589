import type { SwitchOptions } from "../../datapath/bridge/switch.ts";
import type { Endpoints } from "./endpoint.ts";
import type { ProviderNetworks } from "./provider.ts";
import type { Underlay } from "./underlay.ts";

/** What a machine is plugged into. */
export interface Site {
  readonly switchOptions: Omit<SwitchOptions, "name">;
  readonly underlay: Underlay;
  readonly providers: ProviderNetworks;
  readonly endpoints: Endpoints;
  /** Says that a database has changed, so that everything that reads it gets a turn. */
  readonly changed: () => void;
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
