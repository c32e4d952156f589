import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import type { Key } from "../../../datapath/packet/key.ts";
import type { ChassisProgram } from "./program.ts";

/** The flows that one chassis has in one table for one datapath. */
export interface Section {
  /** The version of the configuration that it last followed. */
  version: number;
  /** Takes out what a change has made stale. With `isWhole`, the caller is about to load everything. */
  follow(program: ChassisProgram, isWhole: boolean): void;
  /** Installs whatever could change the answer, and looks the key up. */
  lookup(key: Key, wildcards: Wildcards | undefined): FlowEntry | undefined;
  loadAll(): void;
}
