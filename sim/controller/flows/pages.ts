/** What a pager asks of whatever makes a chassis's flows. */
import type { Flow, Group, Meter } from "../../../datapath/openflow/flow.ts";
import type { Protocols } from "../../lflow/protocol-hint.ts";

/** The section of flows that match every datapath. In table 0 its input ports are OpenFlow ports. */
export const ANY_DATAPATH = -1;

export type PortField = "inport" | "outport";

/** Flows that each require a certain value in some bits of the key. */
export interface Drawer {
  readonly word: number;
  readonly mask: number;
  values(): Iterable<number>;
  /** Returns whether there are flows for that value. */
  load(sink: PageSink, value: number): boolean;
}

export interface PageSink {
  /** Whether to load a flow for these kinds of packet. If not, the page is asked for again when one arrives. */
  wants(protocols: Protocols): boolean;
  drawer(drawer: Drawer): void;
  flow(flow: Flow): void;
  group(group: Group): void;
  meter(meter: Meter): void;
  /** Says that what was just loaded depends on more than the pages' `sources`. */
  varies(): void;
}

/** The pages of one section, as they stand now. */
export interface Pages {
  /** Pages whose sources are the very same things hold the same flows, unless they tell the sink that they vary. */
  readonly sources?: readonly object[];
  /** Set if a port's page matches no other port, so that it may stay stale until a packet needs it again. */
  readonly keepsPortsApart?: boolean;
  readonly hasInports: boolean;
  readonly hasOutports: boolean;
  common(sink: PageSink): void;
  port(sink: PageSink, field: PortField, port: number): void;
  /** Every port that may have a page. */
  ports(): Iterable<number>;
}

export function commonPage(common: Pages["common"]): Pages {
  return { hasInports: false, hasOutports: false, common, port() {}, ports: () => [] };
}

export interface Program {
  datapathKeys(): Iterable<number>;
  pages(table: number, datapathKey: number): Pages | undefined;
}
