/**
 * Puts a controller's flows into its bridge as packets come to need them.
 *
 * A table's flows fall into sections, one for each datapath and one for flows that name none. A lookup can only match
 * flows of its own datapath, and the section installs those that could change the answer.
 *
 * A change to the configuration only marks sections as stale. The next packet to touch one takes out what no longer
 * holds.
 */
import type { Bridge, FlowPager } from "../../../datapath/bridge/bridge.ts";
import type { FlowEntry } from "../../../datapath/bridge/tables/flow-entry.ts";
import type { Wildcards } from "../../../datapath/classifier/wildcards.ts";
import { TABLE_COUNT } from "../../../datapath/openflow/flow.ts";
import { type Key, Word } from "../../../datapath/packet/key.ts";
import { ANY_DATAPATH } from "../physical/pages.ts";
import { Installer } from "./installer.ts";
import { LogicalSection } from "./logical-section.ts";
import { PhysicalSection } from "./physical-section.ts";
import type { ChassisProgram } from "./program.ts";
import type { Section } from "./section.ts";

export class Pager implements FlowPager {
  private readonly installer: Installer;
  /** Each table's sections, by datapath. */
  private readonly shelves: (Map<number, Section> | undefined)[] = Array(TABLE_COUNT);
  /** For each table, the version at which its section for every datapath was loaded. */
  private readonly generalVersions: Int32Array = new Int32Array(TABLE_COUNT).fill(-1);
  /** Nothing while every flow is installed. */
  private pending: ChassisProgram | undefined = undefined;
  private program: ChassisProgram | undefined = undefined;

  constructor(bridge: Bridge) {
    this.installer = new Installer(bridge);
  }

  /** Makes `program` the source of flows from now on. */
  follow(program: ChassisProgram): void {
    this.pending = this.program = program;
    this.installer.version++;
  }

  /** Marks one table as stale, though the program is the same. */
  expire(table: number): void {
    this.pending = this.program;
    this.generalVersions[table] = -1;
    this.shelves[table]?.forEach((section) => (section.version = -1));
  }

  /** Installs every flow and stops following the configuration, as a switch that has lost its controller. */
  freeze(): void {
    this.prepareAll();
    this.program = undefined;
  }

  lookup(table: number, key: Key, wildcards: Wildcards | undefined): FlowEntry | undefined {
    const { pending, installer } = this;
    if (pending !== undefined) {
      if (this.generalVersions[table] !== installer.version) this.loadGeneral(pending, table);
      if (table === 0) (this.section(pending, 0, ANY_DATAPATH) as PhysicalSection).loadPort("inport", key[Word.inPort]);
      else if (key[Word.metadata] === 0 && key[Word.metadata + 1] >= 0) {
        return this.section(pending, table, key[Word.metadata + 1]).lookup(key, wildcards);
      }
    }
    return installer.bridge.flows.lookup(table, key, wildcards);
  }

  prepareAll(): void {
    const { pending } = this;
    if (!pending) return;
    const datapathKeys = [ANY_DATAPATH, ...pending.datapathKeys()];
    for (let table = 0; table < TABLE_COUNT; table++) {
      const wanted = datapathKeys.filter((datapathKey) => pending.hasFlows(table, datapathKey));
      for (const datapathKey of new Set([...wanted, ...(this.shelves[table]?.keys() ?? [])])) {
        this.section(pending, table, datapathKey, true).loadAll();
      }
    }
    this.installer.sweep();
    this.pending = undefined;
  }

  /** Few tables have flows for every datapath, and the others need no section for them. */
  private loadGeneral(program: ChassisProgram, table: number): void {
    this.generalVersions[table] = this.installer.version;
    if (this.shelves[table]?.has(ANY_DATAPATH) || program.hasFlows(table, ANY_DATAPATH)) {
      this.section(program, table, ANY_DATAPATH);
    }
  }

  private section(program: ChassisProgram, table: number, datapathKey: number, isWhole: boolean = false): Section {
    const { installer } = this;
    const shelf = (this.shelves[table] ??= new Map<number, Section>());
    let section = shelf.get(datapathKey);
    if (section !== undefined && section.version === installer.version) return section;
    section?.follow(program, isWhole);
    // A table changes its kind when a longer pipeline moves the others up. Its old section has then emptied itself.
    const isLogical = datapathKey !== ANY_DATAPATH && program.isLogical(table);
    if (section === undefined || section instanceof LogicalSection !== isLogical) {
      section = isLogical
        ? new LogicalSection(installer, program, table, datapathKey)
        : new PhysicalSection(installer, table, datapathKey);
      shelf.set(datapathKey, section);
      section.follow(program, isWhole);
    }
    section.version = installer.version;
    return section;
  }
}
