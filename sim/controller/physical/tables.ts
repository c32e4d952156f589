/** The flows that no logical flow calls for: which function writes which page of which table. */
import { fields } from "../../../datapath/openflow/fields.ts";
import { Match } from "../../../datapath/openflow/match.ts";
import { Word } from "../../../datapath/packet/key.ts";
import type { DatapathBinding, MulticastGroup, PortBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { Register, type TableLayout, type TableName } from "../../lflow/layout.ts";
import type { PortField } from "../../lflow/port-hint.ts";
import type { ChassisView } from "../chassis-view.ts";
import type { FlowSink } from "../flows/installer.ts";
import { allowLoopback, allowLoopbackDefault, deliver, deliverDefault } from "./delivery.ts";
import { detectHairpin, snatHairpin } from "./hairpin.ts";
import { inputPages } from "./input.ts";
import { getFdb, getNeighbor, lookUpFdb, lookUpNeighbor } from "./learned.ts";
import { checkLoopback, checkLoopbackDefault, localOutputDefault, toLocalPort } from "./local-output.ts";
import { toLocalMembers, toRemoteMembers } from "./multicast.ts";
import { commonPage, type Pages } from "./pages.ts";
import { checkDestination, checkNeighborClaim, checkSource } from "./port-security.ts";
import { keepLocalportLocal, remoteOutputDefaults, toRemotePort } from "./remote-output.ts";
import { FlowWriter } from "./writer.ts";

type PortPage = (flows: FlowWriter, binding: PortBinding, datapath: DatapathBinding) => void;

interface PhysicalTable {
  /** Flows for every datapath. */
  readonly general?: (flows: FlowWriter) => void;
  readonly common?: (flows: FlowWriter, datapath: DatapathBinding) => void;
  readonly inport?: PortPage;
  readonly outport?: PortPage;
  readonly multicast?: (flows: FlowWriter, group: MulticastGroup, datapath: DatapathBinding) => void;
}

const TABLES: readonly (readonly [TableName, PhysicalTable])[] = [
  [
    "remoteOutput",
    { general: remoteOutputDefaults, inport: keepLocalportLocal, outport: toRemotePort, multicast: toRemoteMembers },
  ],
  ["localOutput", { general: localOutputDefault, outport: toLocalPort, multicast: toLocalMembers }],
  ["checkLoopback", { general: checkLoopbackDefault, outport: checkLoopback }],
  ["saveInPort", { general: allowLoopbackDefault, outport: allowLoopback }],
  ["logicalToPhysical", { general: deliverDefault, outport: deliver }],
  ["macBinding", { outport: getNeighbor }],
  ["macLookup", { inport: lookUpNeighbor }],
  ["checkHairpin", { common: detectHairpin }],
  ["snatHairpin", { common: snatHairpin }],
  ["getFdb", { common: getFdb }],
  ["lookupFdb", { common: lookUpFdb }],
  ["checkInPortSecurity", { inport: checkSource }],
  ["checkInPortSecurityNd", { inport: checkNeighborClaim }],
  ["checkOutPortSecurity", { outport: checkDestination }],
];

export class PhysicalTables {
  private readonly view: ChassisView;
  private readonly layout: TableLayout;
  private readonly tables: ReadonlyMap<number, PhysicalTable>;

  constructor(view: ChassisView, layout: TableLayout) {
    this.view = view;
    this.layout = layout;
    this.tables = new Map(TABLES.map(([name, table]) => [layout[name], table]));
  }

  generalPages(table: number): Pages | undefined {
    if (table === this.layout.physicalToLogical) return this.inputPages(table);
    const general = this.tables.get(table)?.general;
    return general && commonPage((sink) => general(this.writer(sink, table, Match.all)));
  }

  datapathPages(table: number, datapath: DatapathBinding): Pages | undefined {
    const writers = this.tables.get(table);
    if (!writers) return undefined;
    const { index } = this.view;
    const { common } = writers;
    const scope = Match.all.inDatapath(datapath.tunnel_key);
    const port = (sink: FlowSink, field: PortField, key: number): void => {
      const { byKey, groups } = index.portsOf(datapath);
      const flows = this.writer(sink, table, scope.withWord(Word.reg0 + Register[field], key));
      const binding = byKey.get(key);
      if (binding) return writers[field]?.(flows, binding, datapath);
      const group = field === "outport" ? groups.find(({ tunnel_key }) => tunnel_key === key) : undefined;
      if (group) writers.multicast?.(flows, group, datapath);
    };
    return {
      common: common && ((sink) => common(this.writer(sink, table, scope), datapath)),
      hasInports: writers.inport !== undefined,
      hasOutports: writers.outport !== undefined,
      port,
      ports: () => index.keysOf(datapath),
    };
  }

  private inputPages(table: number): Pages {
    const pages = inputPages(this.view);
    const text = "the interface has no iface-id, so it belongs to no logical port";
    return {
      common: (sink) => this.writer(sink, table, Match.all).drop(0, Match.all, { code: "port-not-claimed", text }),
      hasInports: true,
      hasOutports: false,
      port: (sink, _, ofport) => {
        const flows = this.writer(sink, table, Match.all.with(fields.in_port, ofport));
        for (const write of pages.get(ofport) ?? []) write(flows);
      },
      ports: () => pages.keys(),
    };
  }

  private writer(sink: FlowSink, table: number, scope: Match): FlowWriter {
    return new FlowWriter(this.view, this.layout, sink, table, scope);
  }
}
