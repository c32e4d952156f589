import type { Source } from "../../datapath/base/errors.ts";
import type { Lookup } from "../../datapath/bridge/trace.ts";
import type { Flow } from "../../datapath/openflow/flow.ts";
import { formatActions } from "../../datapath/openflow/format-actions.ts";
import { formatMatch } from "../../datapath/openflow/format-match.ts";
import { Word } from "../../datapath/packet/key.ts";
import type { AnyRow, UntypedRow } from "../../topology/ovsdb/row.ts";
import type { DatapathBinding, PortBinding } from "../../topology/ovsdb/schemas/southbound.ts";
import { Register, type TableName } from "../lflow/layout.ts";
import { controllerOrigin } from "../lflow/origin.ts";
import type { Network } from "../network/network.ts";
import type { Cause, LookupStep } from "./model.ts";
import { ruleOf } from "./rules.ts";

const FIRST_MULTICAST_KEY = 0x8000;
const INTEGRATION_BRIDGE = "br-int";

type PortRegister = "inport" | "outport";

/** A key, or only the registers that it starts with. */
type Registers = ArrayLike<number>;

export function portKeyOf(registers: Registers, register: PortRegister): number {
  return registers[Word.reg0 + (register === "inport" ? Register.inport : Register.outport)];
}

export function isMulticastKey(portKey: number): boolean {
  return portKey >= FIRST_MULTICAST_KEY;
}

export function datapathName({ external_ids, tunnel_key }: DatapathBinding): string {
  return external_ids.get("name") ?? `datapath ${tunnel_key}`;
}

export function datapathKind({ external_ids }: DatapathBinding): "switch" | "router" {
  return external_ids.has("logical-router") ? "router" : "switch";
}

export function fileAndLine(source: Source | undefined): string | undefined {
  return source && `${source.file}:${source.line}`;
}

type Label = NonNullable<LookupStep["datapath"]>;

type Position = Pick<LookupStep, "datapath" | "inport" | "outport">;

interface AboutFlow extends Pick<LookupStep, "openflow" | "logical" | "purpose" | "cause"> {
  readonly isOvn: boolean;
  /** Set if it comes from a logical flow that names its stage. */
  readonly stage: string | undefined;
}

const current = new WeakMap<Network, { readonly version: number; readonly names: Names }>();

/** The same `Names`, with all that it has looked up, until a database changes. */
export function namesOf(network: Network): Names {
  const version = network.nb.version + network.sb.version;
  let known = current.get(network);
  if (known?.version !== version) current.set(network, (known = { version, names: new Names(network) }));
  return known.names;
}

/** Turns the numbers in a packet's registers back into the names that a person gave. */
export class Names {
  readonly network: Network;
  private readonly ports = new Map<DatapathBinding, Map<number, PortBinding>>();
  private readonly datapaths = new Map<number, DatapathBinding | undefined>();
  private readonly labels = new Map<DatapathBinding, Label>();
  private readonly abouts = new WeakMap<Flow, AboutFlow>();
  /** The latest position, which the next few tables of a trace are likely to share. */
  private latest: { datapathKey: number; inportKey: number; outportKey: number; position: Position } | undefined;
  private jobs: ReadonlyMap<number, string> | undefined;

  constructor(network: Network) {
    this.network = network;
  }

  /** Whether a lookup was in OVN's tables, where table numbers and registers have a meaning. */
  isOvn({ flow, place }: Lookup): boolean {
    if (flow && controllerOrigin(flow)) return true;
    const { sb, chassis } = this.network;
    const settings = chassis.get(place.host)?.db.first("Open_vSwitch")?.external_ids;
    return sb.count("Datapath_Binding") > 0 && place.bridge === (settings?.get("ovn-bridge") ?? INTEGRATION_BRIDGE);
  }

  datapath(datapathKey: number): DatapathBinding | undefined {
    let row = this.datapaths.get(datapathKey);
    if (!row)
      this.datapaths.set(datapathKey, (row = this.network.sb.find("Datapath_Binding", "tunnel_key", datapathKey)));
    return row;
  }

  label(datapath: DatapathBinding): Label {
    let label = this.labels.get(datapath);
    if (!label) this.labels.set(datapath, (label = { name: datapathName(datapath), kind: datapathKind(datapath) }));
    return label;
  }

  datapathOf(key: Registers): DatapathBinding | undefined {
    return this.datapath(key[Word.metadata + 1]);
  }

  bindings(datapath: DatapathBinding): ReadonlyMap<number, PortBinding> {
    let ports = this.ports.get(datapath);
    if (!ports) {
      const rows = this.network.sb.referrers(datapath, "Port_Binding", "datapath");
      this.ports.set(datapath, (ports = new Map(rows.map((row) => [row.tunnel_key, row]))));
    }
    return ports;
  }

  bindingOf(key: Registers, register: PortRegister): PortBinding | undefined {
    const datapath = this.datapathOf(key);
    return datapath && this.bindings(datapath).get(portKeyOf(key, register));
  }

  /** The name of a port or multicast group. */
  port(datapath: DatapathBinding | undefined, portKey: number): string | undefined {
    if (!datapath) return undefined;
    if (!isMulticastKey(portKey)) return this.bindings(datapath).get(portKey)?.logical_port;
    const groups = this.network.sb.referrers(datapath, "Multicast_Group", "datapath");
    return groups.find(({ tunnel_key }) => tunnel_key === portKey)?.name;
  }

  /** Where in the logical network a packet is. */
  position(registers: readonly number[]): Position {
    const datapathKey = registers[Word.metadata + 1];
    const inportKey = registers[Word.reg0 + Register.inport];
    const outportKey = registers[Word.reg0 + Register.outport];
    const { latest } = this;
    if (latest?.datapathKey === datapathKey && latest.inportKey === inportKey && latest.outportKey === outportKey) {
      return latest.position;
    }
    const row = this.datapath(datapathKey);
    const position = {
      datapath: row && this.label(row),
      inport: this.port(row, inportKey),
      outport: this.port(row, outportKey),
    };
    this.latest = { datapathKey, inportKey, outportKey, position };
    return position;
  }

  /** What a trace says of a flow. A flow never changes, and most traces pass the same few. */
  about(flow: Flow): AboutFlow {
    let about = this.abouts.get(flow);
    if (about) return about;
    const origin = controllerOrigin(flow);
    const logical = origin?.kind === "logical" ? origin.flow : undefined;
    about = {
      isOvn: origin !== undefined,
      stage: logical?.stage || undefined,
      openflow: { priority: flow.priority, match: formatMatch(flow.match), actions: formatActions(flow.actions) },
      logical: logical && {
        pipeline: logical.pipeline,
        priority: logical.priority,
        match: logical.match,
        actions: logical.actions,
      },
      purpose: origin?.kind === "physical" ? origin.purpose : undefined,
      cause: this.cause(flow),
    };
    this.abouts.set(flow, about);
    return about;
  }

  /** The logical stage, or else what the table is for. */
  stage(lookup: Lookup): string {
    const origin = lookup.flow && controllerOrigin(lookup.flow);
    if (origin?.kind === "logical" && origin.flow.stage !== "") return origin.flow.stage;
    const { layout } = this.network;
    const { table } = lookup;
    if (!this.isOvn(lookup)) return `table ${table}`;
    if (table >= layout.ingress && table < layout.remoteOutput) return `ingress table ${table - layout.ingress}`;
    if (table >= layout.egress && table < layout.saveInPort) return `egress table ${table - layout.egress}`;
    this.jobs ??= new Map(
      (Object.keys(layout) as TableName[])
        .reverse()
        .map((name) => [layout[name], name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)]),
    );
    return this.jobs.get(table) ?? `table ${table}`;
  }

  /** Why a flow exists: the row that called for it, or the line that added it. */
  cause(flow: Flow | undefined): Cause | undefined {
    if (!flow) return undefined;
    const origin = controllerOrigin(flow);
    const row = origin?.kind === "logical" ? origin.flow.cause : origin?.cause;
    const source = fileAndLine((row && this.sourceOf(row)) ?? flow.origin?.source);
    if (row) return { table: row._table, name: nameOf(row), rule: ruleOf(row), source };
    return source === undefined ? undefined : { table: "Flow", source };
  }

  /** A southbound port that northd made stands for its northbound one. */
  sourceOf(row: AnyRow): Source | undefined {
    if (row._source || row._table !== "Port_Binding") return row._source;
    const { nb } = this.network;
    const { logical_port, options } = row as PortBinding;
    const name = options.get("distributed-port") ?? logical_port;
    return (nb.find("Logical_Switch_Port", "name", name) ?? nb.find("Logical_Router_Port", "name", name))?._source;
  }
}

function nameOf(row: AnyRow): string | undefined {
  const { name, logical_port } = row as UntypedRow;
  return [name, logical_port].find((value): value is string => typeof value === "string" && value !== "");
}
