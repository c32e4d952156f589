/**
 * Puts a controller's flows into its bridge as packets come to need them.
 *
 * A table's flows fall into sections, one for each datapath and one for flows that name none. A section has a common
 * page, and a page for each logical input and output port. A lookup can only match flows from the pages of its own
 * datapath and ports, so loading just those gives the same answer as loading them all.
 *
 * A page with many flows that each require some address leaves those in a drawer, from which a packet takes only the
 * ones for its own address. Flows for a protocol are withheld until a packet of it comes to the section.
 *
 * A change to the configuration only marks sections as stale. The next packet to touch one asks for its loaded pages
 * again, unless their sources are the same, and installs the difference.
 */
import type { Bridge, FlowPager } from "../../../datapath/bridge/bridge.ts";
import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import { type Flow, type Group, type Meter, TABLE_COUNT } from "../../../datapath/openflow/flow.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { Register } from "../../lflow/layout.ts";
import { ALL_PROTOCOLS, needsIpProtocol, protocolOf, type Protocols } from "../../lflow/protocol-hint.ts";
import {
  ANY_DATAPATH,
  commonPage,
  type Drawer,
  type Pages,
  type PageSink,
  type PortField,
  type Program,
} from "./pages.ts";

/** A section's drawers for the same bits, and the values that packets have taken from them. */
interface Cabinet {
  readonly word: number;
  readonly mask: number;
  readonly taken: Set<number>;
  drawers: Drawer[];
}

class Section {
  readonly cabinets: Cabinet[] = [];
  version = -1;
  pages: Pages | undefined;
  /** The ports whose pages are loaded. Most sections have no such pages. */
  inport: Set<number> | undefined;
  outport: Set<number> | undefined;
  /** Ports that are known to be loaded, or to have no page. */
  latestInport: number | undefined;
  latestOutport: number | undefined;
  /** Pages that are kept apart are sections of their own. */
  apart: Record<PortField, Map<number, Section>> | undefined;
  /** The kinds of packet that have come, and those that the flows which were left out are for. */
  seen: Protocols = 0;
  withheld: Protocols = 0;
  /** Whether the loaded flows depend on more than the pages' sources. */
  varies = false;
  entries: Map<Flow, FlowEntry> = new Map();
  /** Entries that were hit or deleted by hand before they were replaced. Their successors take after them. */
  history: Map<string, FlowEntry> | undefined;
}

function haveSameSources(a: Pages | undefined, b: Pages | undefined): boolean {
  const former = b?.sources;
  return former !== undefined && (a?.sources?.every((source, index) => source === former[index]) ?? false);
}

function identity({ cookie, priority, match }: Flow): string {
  return `${cookie} ${priority} ${match.id}`;
}

export class Pager implements FlowPager, PageSink {
  private readonly bridge: Bridge;
  /** Each table's sections, by datapath. */
  private readonly shelves: (Map<number, Section> | undefined)[] = [];
  /** For each table, the version at which its section for every datapath was loaded. */
  private readonly generalVersions: Int32Array = new Int32Array(TABLE_COUNT).fill(-1);
  private readonly groups = new Map<number, number>();
  private readonly meters = new Map<number, number>();
  private readonly deletedByHand = new WeakSet<FlowEntry>();
  private program: Program | undefined;
  private version = 0;
  private completeVersion = -1;
  /** The section being loaded, and the entries that it had before it went stale. */
  private loading = new Section();
  private former: Map<Flow, FlowEntry> | undefined;
  private unrecorded: Map<Flow, FlowEntry> | undefined;

  constructor(bridge: Bridge) {
    this.bridge = bridge;
  }

  /** Makes `program` the source of flows from now on. */
  follow(program: Program): void {
    this.program = program;
    this.version++;
  }

  /** Marks one table as stale, though the program is the same. */
  expire(table: number): void {
    this.completeVersion = this.generalVersions[table] = -1;
    for (const section of this.shelves[table]?.values() ?? []) {
      const { inport, outport } = section.apart ?? {};
      for (const page of [section, ...(inport?.values() ?? []), ...(outport?.values() ?? [])]) page.version = -1;
    }
  }

  /** Installs every flow and stops following the configuration, as a switch that has lost its controller. */
  freeze(): void {
    this.prepareAll();
    this.program = undefined;
  }

  prepare(table: number, key: Key, wildcards: Wildcards): void {
    if (!this.program || this.completeVersion === this.version) return;
    if (table === 0) this.loadPort(this.section(this.program, 0, ANY_DATAPATH, 0), "inport", key[Word.inPort]);
    else if (this.generalVersions[table] !== this.version) this.loadGeneral(this.program, table);
    if (key[Word.metadata] !== 0 || key[Word.metadata + 1] < 0) return;
    const protocol = protocolOf(key);
    const section = this.section(this.program, table, key[Word.metadata + 1], protocol);
    const { pages, cabinets } = section;
    if (pages === undefined) return;
    const inport = key[Word.reg0 + Register.inport];
    const outport = key[Word.reg0 + Register.outport];
    if (pages.hasInports && inport !== section.latestInport)
      this.loadPort(section, "inport", (section.latestInport = inport));
    if (pages.hasOutports && outport !== section.latestOutport)
      this.loadPort(section, "outport", (section.latestOutport = outport));
    // The cached decision must not serve a packet that would load other flows.
    for (let index = 0; index < cabinets.length; index++) {
      const cabinet = cabinets[index];
      wildcards.examine(cabinet.word, cabinet.mask);
      this.take(section, cabinet, key[cabinet.word] & cabinet.mask);
    }
    if (section.withheld === 0) return;
    wildcards.examine(Word.ethType, -1);
    if (needsIpProtocol(protocol, section.withheld)) wildcards.examine(Word.ipProto, -1);
  }

  prepareAll(): void {
    const { program } = this;
    if (!program || this.completeVersion === this.version) return;
    const datapathKeys = [ANY_DATAPATH, ...program.datapathKeys()];
    for (let table = 0; table < TABLE_COUNT; table++) {
      const wanted = datapathKeys.filter((datapathKey) => program.pages(table, datapathKey));
      for (const datapathKey of [...wanted, ...(this.shelves[table]?.keys() ?? [])]) {
        const section = this.section(program, table, datapathKey, ALL_PROTOCOLS);
        const { pages, apart } = section;
        for (const port of [
          ...(pages?.ports() ?? []),
          ...(apart?.inport.keys() ?? []),
          ...(apart?.outport.keys() ?? []),
        ]) {
          this.loadPort(section, "inport", port);
          this.loadPort(section, "outport", port);
        }
        this.emptyDrawers(section);
      }
    }
    this.sweep(this.groups, (id) => this.bridge.groups.uninstall(id));
    this.sweep(this.meters, (id) => this.bridge.meters.uninstall(id));
    this.completeVersion = this.version;
  }

  wants(protocols: Protocols): boolean {
    const isWanted = (protocols & this.loading.seen) !== 0;
    if (!isWanted) this.loading.withheld |= protocols;
    return isWanted;
  }

  varies(): void {
    this.loading.varies = true;
  }

  drawer(drawer: Drawer): void {
    this.varies();
    const { cabinets } = this.loading;
    const { word, mask } = drawer;
    let cabinet = cabinets.find((each) => each.word === word && each.mask === mask);
    if (!cabinet) cabinets.push((cabinet = { word, mask, taken: new Set(), drawers: [] }));
    cabinet.drawers.push(drawer);
    for (const value of cabinet.taken) drawer.load(this, value);
  }

  flow(flow: Flow): void {
    const { entries } = this.loading;
    if (entries.has(flow)) return;
    const kept = this.former?.get(flow);
    if (kept) {
      this.former?.delete(flow);
      entries.set(flow, kept);
      return;
    }
    if (this.unrecorded) this.recordHistory();
    const entry = this.bridge.flows.install(flow);
    entries.set(flow, entry);
    // When a page happened to be loaded is an accident that dumps must not show, so flows date from the start.
    entry.created = 0;
    const predecessor = this.loading.history?.get(identity(flow));
    if (!predecessor) return;
    entry.packets = predecessor.packets;
    entry.bytes = predecessor.bytes;
    entry.used = predecessor.used;
    if (this.deletedByHand.has(predecessor)) this.bridge.flows.uninstall(entry);
  }

  group(group: Group): void {
    this.varies();
    if (!this.groups.has(group.id)) this.bridge.groups.install(group);
    this.groups.set(group.id, this.version);
  }

  meter(meter: Meter): void {
    this.varies();
    if (!this.meters.has(meter.id)) this.bridge.meters.install(meter);
    this.meters.set(meter.id, this.version);
  }

  /** Few tables have flows for every datapath, and the others need no section for them. */
  private loadGeneral(program: Program, table: number): void {
    this.generalVersions[table] = this.version;
    if (this.shelves[table]?.has(ANY_DATAPATH) || program.pages(table, ANY_DATAPATH))
      this.section(program, table, ANY_DATAPATH, 0);
  }

  private section(program: Program, table: number, datapathKey: number, protocols: Protocols): Section {
    const sections = (this.shelves[table] ??= new Map<number, Section>());
    let section = sections.get(datapathKey);
    if (!section) sections.set(datapathKey, (section = new Section()));
    section.seen |= protocols;
    if (section.version !== this.version) this.refresh(section, program.pages(table, datapathKey));
    if (section.withheld & protocols) this.loadAgain(section);
    return section;
  }

  private refresh(section: Section, pages: Pages | undefined): void {
    const isSame = !section.varies && haveSameSources(pages, section.pages);
    section.version = this.version;
    section.pages = pages;
    section.latestInport = section.latestOutport = undefined;
    if (isSame) return;
    section.varies = false;
    if (section.apart && !pages?.keepsPortsApart) {
      for (const page of [...section.apart.inport.values(), ...section.apart.outport.values()])
        this.refresh(page, undefined);
    }
    const former = section.entries;
    if (former.size === 0) return this.loadAgain(section);
    section.entries = new Map();
    this.former = this.unrecorded = former;
    this.loadAgain(section);
    this.recordHistory();
    this.former = undefined;
    // Old flows go last, or what a replaced flow had learned would go with it.
    for (const entry of former.values()) this.bridge.flows.uninstall(entry);
  }

  private loadAgain(section: Section): void {
    const { pages, cabinets, inport, outport } = (this.loading = section);
    for (let index = 0; index < cabinets.length; index++) cabinets[index].drawers = [];
    section.withheld = 0;
    pages?.common(this);
    if (pages?.hasInports) inport?.forEach((port) => pages.port(this, "inport", port));
    if (pages?.hasOutports) outport?.forEach((port) => pages.port(this, "outport", port));
  }

  /** Most refreshes keep every entry, so this waits until one is about to be replaced or removed. */
  private recordHistory(): void {
    const { loading: section, unrecorded } = this;
    this.unrecorded = undefined;
    unrecorded?.forEach((entry) => {
      if (entry.removed) this.deletedByHand.add(entry);
      if (entry.removed || entry.packets > 0) (section.history ??= new Map()).set(identity(entry.flow), entry);
    });
  }

  private loadPort(section: Section, field: PortField, port: number): void {
    const { pages } = section;
    if (!pages || !(field === "inport" ? pages.hasInports : pages.hasOutports)) return;
    if (pages.keepsPortsApart) return this.loadApart(section, field, port);
    const loaded = (section[field] ??= new Set());
    if (loaded.has(port)) return;
    loaded.add(port);
    this.loading = section;
    pages.port(this, field, port);
  }

  private loadApart(section: Section, field: PortField, port: number): void {
    const loaded = (section.apart ??= { inport: new Map(), outport: new Map() })[field];
    let page = loaded.get(port);
    if (!page) loaded.set(port, (page = new Section()));
    if (page.version === this.version) return;
    this.refresh(
      page,
      commonPage((sink) => section.pages?.port(sink, field, port)),
    );
  }

  private take(section: Section, { taken, drawers }: Cabinet, value: number): void {
    if (taken.has(value)) return;
    this.loading = section;
    for (const drawer of drawers) if (drawer.load(this, value)) taken.add(value);
  }

  private emptyDrawers(section: Section): void {
    this.loading = section;
    for (const { taken, drawers } of section.cabinets) {
      for (const drawer of drawers) {
        for (const value of drawer.values()) if (drawer.load(this, value)) taken.add(value);
      }
    }
  }

  /** Removes the groups or meters that no page has asked for since the last change. */
  private sweep(lastAsked: Map<number, number>, uninstall: (id: number) => void): void {
    for (const [id, version] of lastAsked) {
      if (version === this.version) continue;
      uninstall(id);
      lastAsked.delete(id);
    }
  }
}
