import type { DropReason } from "../../../datapath/bridge/trace.ts";
import { type Action, ReservedPort } from "../../../datapath/openflow/action.ts";
import type { Field } from "../../../datapath/openflow/field.ts";
import { fields, reg } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { VLAN_PRESENT } from "../../../datapath/packet/protocols.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { DatapathBinding, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Register, type TableLayout } from "../../lflow/layout.ts";
import type { PhysicalOrigin } from "../../lflow/origin.ts";
import type { ChassisView } from "../chassis-view.ts";
import type { FlowSink } from "../flows/installer.ts";

export type PhysicalDropCode =
  | "port-not-claimed"
  | "port-not-bound"
  | "no-output-port"
  | "no-tunnel"
  | "no-bridge-mapping"
  | "vlan-mismatch"
  | "loopback"
  | "local-only"
  | "port-security";

export function cookieOf(row: AnyRow | undefined): bigint {
  return row ? BigInt(`0x${row._uuid.slice(0, 8)}`) : 0n;
}

/** Writes one page of one table, for one datapath or for all. */
export class FlowWriter {
  readonly view: ChassisView;
  readonly layout: TableLayout;
  private readonly sink: FlowSink;
  private readonly table: number;
  private readonly scope: Match;

  /** Every flow that is written also matches `scope`. */
  constructor(view: ChassisView, layout: TableLayout, sink: FlowSink, table: number, scope: Match) {
    this.view = view;
    this.layout = layout;
    this.sink = sink;
    this.table = table;
    this.scope = scope;
  }

  add(priority: number, match: Match, actions: readonly Action[], purpose: string, cause?: AnyRow): void {
    this.write(priority, match, actions, { kind: "physical", purpose, cause, source: cause?._source });
  }

  /** A flow that drops, or whose `actions` leave the verdict on which a later flow drops. */
  drop(
    priority: number,
    match: Match,
    drop: DropReason<PhysicalDropCode>,
    cause?: AnyRow,
    actions: Action[] = [],
  ): void {
    this.write(priority, match, actions, { kind: "physical", purpose: drop.text, cause, source: cause?._source, drop });
  }

  private write(priority: number, own: Match, actions: readonly Action[], origin: PhysicalOrigin): void {
    const match = this.scope.and(own);
    if (match) this.sink.flow({ table: this.table, priority, match, actions, cookie: cookieOf(origin.cause), origin });
  }
}

export function set(field: Field, value: number | bigint): Action {
  return { type: "set_field", field, value: BigInt(value) };
}

export function setRegister(name: keyof typeof Register, value: number): Action {
  return set(reg(Register[name]), value);
}

export function setFlag(bit: number, on: boolean = true): Action {
  const mask = BigInt(1 << bit);
  return { type: "set_field", field: reg(Register.flags), value: on ? mask : 0n, mask };
}

export function resubmit(table: number): Action {
  return { type: "resubmit", table };
}

export function output(port: number): Action {
  return { type: "output", port };
}

/** Forgets the OpenFlow input port, so that the packet may leave by it. */
export function forgetInPort(): Action {
  return set(fields.in_port, ReservedPort.none);
}

export function hasFlag(bit: number, on: boolean = true, match: Match = Match.all): Match {
  return match.with(reg(Register.flags), on ? 1 << bit : 0, 1 << bit);
}

/** Frames with this VLAN ID. 0 means a priority tag. */
export function hasVlan(id: number): Match {
  return Match.all.with(fields.vlan_tci, VLAN_PRESENT | id, 0x1fff);
}

export function hasNoVlan(): Match {
  return Match.all.with(fields.vlan_tci, 0, VLAN_PRESENT);
}

/** Runs `actions` with a VLAN tag on the frame, if there is a tag. */
export function tagged(tag: number | undefined, actions: Action[]): Action[] {
  if (!tag) return actions;
  const push: Action = { type: "push_vlan", ethertype: 0x8100 };
  return [push, set(fields.vlan_vid, VLAN_PRESENT | tag), ...actions, { type: "pop_vlan" }];
}

function loadZone(name: keyof typeof Register, zone: number | undefined): Action[] {
  return zone === undefined ? [] : [setRegister(name, zone)];
}

export function loadPortZone({ zones }: ChassisView, binding: PortBinding): Action[] {
  return loadZone("portZone", zones.port(binding));
}

/** Loads the conntrack zones of a port and its datapath. */
export function loadZones(view: ChassisView, binding: PortBinding, datapath: DatapathBinding): Action[] {
  const { zones } = view;
  return [
    ...loadPortZone(view, binding),
    ...loadZone("dnatZone", zones.dnat(datapath)),
    ...loadZone("snatZone", zones.snat(datapath)),
  ];
}

/** Says that the packet has come into a datapath by this port. */
export function enterBy(view: ChassisView, binding: PortBinding): Action[] {
  const { datapath } = binding;
  if (!datapath) return [];
  return [
    ...loadZones(view, binding, datapath),
    set(fields.metadata, datapath.tunnel_key),
    setRegister("inport", binding.tunnel_key),
  ];
}
