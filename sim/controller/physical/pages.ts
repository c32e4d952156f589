import type { FlowSink } from "../flows/installer.ts";
import type { PortField } from "../../lflow/port-hint.ts";

/** The section of flows that match every datapath. In table 0 its input ports are OpenFlow ports. */
export const ANY_DATAPATH = -1;

/** The physical flows of one table for one datapath. A port's page matches no other port. */
export interface Pages {
  readonly common: ((sink: FlowSink) => void) | undefined;
  readonly hasInports: boolean;
  readonly hasOutports: boolean;
  port(sink: FlowSink, field: PortField, port: number): void;
  /** Every port that may have a page. */
  ports(): Iterable<number>;
}

export function commonPage(common: Pages["common"]): Pages {
  return { common, hasInports: false, hasOutports: false, port() {}, ports: () => [] };
}
