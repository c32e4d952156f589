import type { Clock } from "../../../datapath/base/clock.ts";
import type { Warn } from "../../../datapath/base/errors.ts";
import type { Random } from "../../../datapath/base/random.ts";
import type { Bridge } from "../../../datapath/bridge/bridge.ts";
import type {
  Chassis,
  DatapathBinding,
  PortBinding,
  SouthboundDb,
} from "../../../topology/ovsdb/schemas/southbound.ts";
import type { TableLayout } from "../../lflow/layout.ts";

/** What packet handling needs from the controller that it is part of. */
export interface PinctrlHost {
  readonly chassisName: string;
  readonly clock: Clock;
  readonly random: Random;
  readonly sb: SouthboundDb;
  readonly layout: TableLayout;
  readonly warn: Warn;
  chassisRow(): Chassis | undefined;
  /** While false, the chassis cannot write to the southbound database. */
  connected(): boolean;
  /** Takes one line of the controller's log. */
  log(line: string): void;
  /** The integration bridge. Asking for it wakes the chassis, so ask only when there is a packet to send. */
  bridge(): Bridge;
  /** Whether the datapath is here, or has been since the controller last recomputed. */
  remembers(datapath: DatapathBinding): boolean;
  isResident(binding: PortBinding): boolean;
  /** The ports claimed here: VIFs, and l3gateway, l2gateway, chassisredirect and external ports. */
  localBindings(): Iterable<PortBinding>;
  /** The datapath's localnet port, if its network is mapped to a bridge here. */
  localnetPort(datapath: DatapathBinding): PortBinding | undefined;
}
