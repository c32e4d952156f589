import type { Meter } from "../../../datapath/openflow/flow.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import type { TableLayout } from "../../lflow/layout.ts";
import type { LogicalOrigin } from "../../lflow/origin.ts";
import type { CompileScope, MeterRate } from "../../lflow/scope.ts";
import { type ChassisView, isResident, ofportOf } from "../chassis-view.ts";
import { isSwitch } from "../local-datapaths.ts";
import type { Identifiers } from "./identifiers.ts";
import type { NamedObjects } from "./named-objects.ts";

export interface Question {
  readonly ask: (view: ChassisView) => unknown;
  readonly answer: unknown;
}

/** What all the flows of a datapath share. */
export interface Surroundings {
  readonly layout: TableLayout;
  readonly named: NamedObjects;
  readonly conjunctions: Identifiers;
  readonly groupIds: Identifiers;
}

function portKey({ index }: ChassisView, datapath: DatapathBinding, name: string): number | undefined {
  if (name === "none" || name === "") return 0;
  const binding = index.port(name);
  if (binding?.datapath === datapath) return binding.tunnel_key;
  return index.portsOf(datapath).groups.find((group) => group.name === name)?.tunnel_key;
}

/** Answers the compiler's questions about one flow for one chassis, and keeps them for other chassis to answer. */
export class RecordingScope implements CompileScope {
  readonly questions: Question[] = [];
  readonly meters: Meter[] = [];
  readonly layout: TableLayout;
  readonly datapathKey: number;
  readonly isSwitch: boolean;
  readonly cookie: bigint;
  readonly origin: LogicalOrigin;
  private readonly view: ChassisView;
  private readonly around: Surroundings;
  private readonly uuid: string;

  constructor(view: ChassisView, around: Surroundings, origin: LogicalOrigin, uuid: string) {
    this.layout = around.layout;
    this.datapathKey = origin.datapath.tunnel_key;
    this.isSwitch = isSwitch(origin.datapath);
    this.cookie = BigInt(parseInt(uuid.slice(0, 8), 16));
    this.origin = origin;
    this.view = view;
    this.around = around;
    this.uuid = uuid;
  }

  portKey(name: string): number | undefined {
    const { datapath } = this.origin;
    return this.record((here) => portKey(here, datapath, name));
  }

  portKeys(): readonly number[] {
    const { datapath } = this.origin;
    return [...this.record((here) => here.index.portsOf(datapath)).byKey.keys()];
  }

  addressSet(name: string): readonly string[] | undefined {
    const { named } = this.around;
    return this.record(() => named.addressSet(name));
  }

  portGroup(name: string): readonly string[] | undefined {
    const [{ named }, { datapath }] = [this.around, this.origin];
    return this.record(() => named.portGroup(datapath, name));
  }

  isChassisResident(name: string): boolean {
    return this.record((here) => isResident(here.self, here.bindings, here.index.port(name)));
  }

  templateVariable(name: string): string | undefined {
    const { named } = this.around;
    return this.record((here) => named.templateVariable(here.self.name, name));
  }

  tunnelPort(name: string): number | undefined {
    return this.record((here) => {
      const chassis = here.index.port(name)?.chassis;
      return chassis && ofportOf(here.tunnels.get(chassis));
    });
  }

  conjunctionId(n: number): number {
    return this.around.conjunctions.of(`${this.uuid} ${n}`);
  }

  groupId(description: string): number {
    return this.around.groupIds.of(description);
  }

  meterId(wanted: string | MeterRate): number | undefined {
    const [{ named }, { uuid }] = [this.around, this];
    const meter = this.record(() => named.meter(wanted, uuid));
    if (meter) this.meters.push(meter);
    return meter?.id;
  }

  private record<Answer>(ask: (view: ChassisView) => Answer): Answer {
    const answer = ask(this.view);
    this.questions.push({ ask, answer });
    return answer;
  }
}
