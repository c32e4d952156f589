/**
 * Compiles each logical flow once for all chassis.
 *
 * The compiler learns about the world only by asking its scope. The questions are kept with the result, which is good
 * for any chassis, at any later time, that gives the same answers.
 */
import { InputError, type Warn } from "../../../datapath/base/errors.ts";
import type { Flow, Group, Meter } from "../../../datapath/openflow/flow.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { compileLogicalFlow } from "../../lflow/compile.ts";
import type { TableLayout } from "../../lflow/layout.ts";
import type { LogicalFlow, LogicalFlowSource } from "../../lflow/logical-flow.ts";
import type { LogicalOrigin } from "../../lflow/origin.ts";
import type { CompileScope } from "../../lflow/scope.ts";
import { type ChassisView, isResident, ofportOf } from "../chassis-view.ts";
import { isSwitch } from "../local-datapaths.ts";
import { Identifiers } from "./identifiers.ts";
import type { NamedObjects } from "./named-objects.ts";

/** Results kept for one flow. Chassis differ only in which ports they host, so few are ever needed. */
const MAX_VARIANTS = 4;
const HIGHEST_ID = 0x7fff_ffff;
/** northd warns of a bad match in these rows whether or not a packet comes. */
const CHECKED_BY_NORTHD = new Set<string | undefined>(["ACL", "QoS", "Logical_Router_Policy"]);

interface Question {
  readonly ask: (view: ChassisView) => unknown;
  readonly answer: unknown;
}

export interface Compiled {
  readonly flows: readonly Flow[];
  readonly groups: readonly Group[];
  readonly meters: readonly Meter[];
  readonly questions: readonly Question[];
}

interface DatapathCache {
  readonly tunnelKey: number;
  readonly layout: TableLayout;
  readonly variants: WeakMap<LogicalFlow, Compiled[]>;
  readonly conjunctions: Identifiers;
}

function holdsFor({ questions }: Compiled, view: ChassisView): boolean {
  for (const { ask, answer } of questions) if (ask(view) !== answer) return false;
  return true;
}

function portKey({ index }: ChassisView, datapath: DatapathBinding, name: string): number | undefined {
  if (name === "none" || name === "") return 0;
  const binding = index.port(name);
  if (binding?.datapath === datapath) return binding.tunnel_key;
  return index.portsOf(datapath).groups.find((group) => group.name === name)?.tunnel_key;
}

export class CompiledFlows {
  private readonly source: LogicalFlowSource;
  private readonly named: NamedObjects;
  private readonly warn: Warn;
  private readonly datapaths = new WeakMap<DatapathBinding, DatapathCache>();
  private readonly groupIds = new Identifiers(HIGHEST_ID);

  constructor(source: LogicalFlowSource, named: NamedObjects, warn: Warn) {
    this.source = source;
    this.named = named;
    this.warn = warn;
  }

  get(view: ChassisView, layout: TableLayout, datapath: DatapathBinding, flow: LogicalFlow): Compiled {
    let cache = this.datapaths.get(datapath);
    if (cache?.tunnelKey !== datapath.tunnel_key || cache.layout !== layout) {
      const conjunctions = new Identifiers(HIGHEST_ID);
      cache = { tunnelKey: datapath.tunnel_key, layout, variants: new WeakMap(), conjunctions };
      this.datapaths.set(datapath, cache);
    }
    const variants = cache.variants.get(flow);
    if (variants) for (const variant of variants) if (holdsFor(variant, view)) return variant;
    const compiled = this.compile(view, cache, datapath, flow);
    cache.variants.set(flow, variants ? [compiled, ...variants.slice(0, MAX_VARIANTS - 1)] : [compiled]);
    return compiled;
  }

  private compile(view: ChassisView, cache: DatapathCache, datapath: DatapathBinding, flow: LogicalFlow): Compiled {
    const { named } = this;
    const questions: Question[] = [];
    const meters: Meter[] = [];
    const record = <Answer>(ask: (view: ChassisView) => Answer): Answer => {
      const answer = ask(view);
      questions.push({ ask, answer });
      return answer;
    };
    const uuid = this.source.uuidOf(datapath, flow);
    const origin: LogicalOrigin = { kind: "logical", datapath, flow, source: flow.cause?._source };
    const scope: CompileScope = {
      layout: cache.layout,
      datapathKey: datapath.tunnel_key,
      isSwitch: isSwitch(datapath),
      cookie: BigInt(`0x${uuid.slice(0, 8)}`),
      origin,
      portKey: (name) => record((here) => portKey(here, datapath, name)),
      portKeys: () => [...record((here) => here.index.portsOf(datapath)).byKey.keys()],
      addressSet: (name) => record(() => named.addressSet(name)),
      portGroup: (name) => record(() => named.portGroup(datapath, name)),
      isChassisResident: (name) => record((here) => isResident(here.self, here.bindings, here.index.port(name))),
      templateVariable: (name) => record((here) => named.templateVariable(here.self.name, name)),
      tunnelPort: (name) =>
        record((here) => {
          const chassis = here.index.port(name)?.chassis;
          return chassis && ofportOf(here.tunnels.get(chassis));
        }),
      conjunctionId: (n) => cache.conjunctions.of(`${uuid} ${n}`),
      groupId: (description) => this.groupIds.of(description),
      meterId: (wanted) => {
        const meter = record(() => named.meter(wanted, uuid));
        if (meter) meters.push(meter);
        return meter?.id;
      },
    };
    try {
      const { flows, groups } = compileLogicalFlow(flow, scope);
      return { flows, groups, meters, questions };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `a flow in ${flow.stage} is skipped: ${error.message}`;
      if (!CHECKED_BY_NORTHD.has(flow.cause?._table)) this.warn({ message, hint: error.hint, source: origin.source });
      return { flows: [], groups: [], meters: [], questions };
    }
  }
}
