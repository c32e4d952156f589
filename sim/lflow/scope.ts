import type { FlowOrigin } from "../../datapath/openflow/flow.ts";
import type { TableLayout } from "./layout.ts";

/** What the names in a match stand for. */
export interface MatchScope {
  /** The tunnel key of a port or multicast group of the datapath. */
  portKey(name: string): number | undefined;
  /** Members are parsed once per array, so return the same array until the set changes, and never change it. */
  addressSet(name: string): readonly string[] | undefined;
  /** Port names. `name` is as the match spells it, without the datapath's prefix. */
  portGroup(name: string): readonly string[] | undefined;
  isChassisResident(port: string): boolean;
}

/** For text that names nothing in the database. */
export const EMPTY_SCOPE: MatchScope = {
  portKey: () => undefined,
  addressSet: () => undefined,
  portGroup: () => undefined,
  isChassisResident: () => false,
};

/** A meter that an action asks for by its rate, in kilobits a second and kilobits. */
export interface MeterRate {
  readonly rate: number;
  readonly burst: number;
}

/** Everything outside a logical flow that its compiled form depends on. The compiler learns nothing another way. */
export interface CompileScope extends MatchScope {
  readonly layout: TableLayout;
  readonly datapathKey: number;
  readonly isSwitch: boolean;
  readonly cookie: bigint;
  readonly origin: FlowOrigin | undefined;
  /** What it has been asked so far. With this, actions that ask nothing are encoded once for all datapaths. */
  readonly questions?: readonly unknown[];
  templateVariable(name: string): string | undefined;
  /** The ID of the flow's nth conjunction, counting from 0. */
  conjunctionId(n: number): number;
  /** Equal descriptions stand for equal groups. */
  groupId(description: string): number;
  /** Nothing when there is no meter of that name. */
  meterId(meter: string | MeterRate): number | undefined;
  /** The keys of all the datapath's ports, for `broadcast` where there is no flood group. */
  portKeys?(): readonly number[];
  /** The OpenFlow port of the tunnel that reaches a remote port, for `fwd_group` to watch. */
  tunnelPort?(port: string): number | undefined;
}
