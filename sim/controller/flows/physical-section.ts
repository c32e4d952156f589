import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { Register } from "../../lflow/layout.ts";
import type { PortField } from "../../lflow/port-hint.ts";
import type { Pages } from "../physical/pages.ts";
import { InstalledFlows, type Installer } from "./installer.ts";
import type { ChassisProgram } from "./program.ts";
import type { Section } from "./section.ts";

class PortPage extends InstalledFlows {
  /** The section's pages that it was loaded from. */
  source: Pages | undefined = undefined;
}

/** The flows of one table and datapath that no logical flow calls for. A port's are loaded when a packet has that port. */
export class PhysicalSection extends InstalledFlows implements Section {
  version = -1;
  private readonly table: number;
  private readonly datapathKey: number;
  private pages: Pages | undefined = undefined;
  private inport: Map<number, PortPage> | undefined = undefined;
  private outport: Map<number, PortPage> | undefined = undefined;

  constructor(installer: Installer, table: number, datapathKey: number) {
    super(installer);
    this.table = table;
    this.datapathKey = datapathKey;
  }

  follow(program: ChassisProgram): void {
    const former = this.pages;
    const pages = (this.pages = program.physicalPages(this.table, this.datapathKey));
    this.replace();
    pages?.common?.(this);
    // Otherwise a port's page may stay stale, until a packet needs it again.
    if (former?.hasInports && !pages?.hasInports) this.inport?.forEach((page) => page.replace());
    if (former?.hasOutports && !pages?.hasOutports) this.outport?.forEach((page) => page.replace());
  }

  lookup(key: Key, wildcards: Wildcards | undefined): FlowEntry | undefined {
    const { pages } = this;
    if (pages?.hasInports) this.loadPort("inport", key[Word.reg0 + Register.inport]);
    if (pages?.hasOutports) this.loadPort("outport", key[Word.reg0 + Register.outport]);
    return this.installer.bridge.flows.lookup(this.table, key, wildcards);
  }

  loadAll(): void {
    const { pages, inport, outport } = this;
    if (!pages) return;
    for (const port of [...pages.ports(), ...(inport?.keys() ?? []), ...(outport?.keys() ?? [])]) {
      if (pages.hasInports) this.loadPort("inport", port);
      if (pages.hasOutports) this.loadPort("outport", port);
    }
  }

  loadPort(field: PortField, port: number): void {
    const loaded = field === "inport" ? (this.inport ??= new Map()) : (this.outport ??= new Map());
    let page: PortPage | undefined = loaded.get(port);
    if (!page) loaded.set(port, (page = new PortPage(this.installer)));
    if (page.source === this.pages) return;
    page.source = this.pages;
    page.replace();
    this.pages?.port(page, field, port);
  }
}
