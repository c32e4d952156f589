/**
 * Compiles each logical flow once for all chassis.
 *
 * The compiler learns about the world only by asking its scope. The questions are kept with the result, which is good
 * for any chassis, at any later time, that gives the same answers.
 */
import { InputError, type Warn } from "../../../datapath/base/errors.ts";
import type { Flow, Group, Meter } from "../../../datapath/openflow/flow.ts";
import type { AnyRow } from "../../../topology/ovsdb/row.ts";
import type { DatapathBinding } from "../../../topology/ovsdb/schemas/southbound.ts";
import { checkMatch, faultIn } from "../../lflow/check.ts";
import { compileLogicalFlow } from "../../lflow/compile.ts";
import { RULE_TABLES } from "../../lflow/doubts.ts";
import type { TableLayout } from "../../lflow/layout.ts";
import type { LogicalFlow, LogicalFlowSource } from "../../lflow/logical-flow.ts";
import { MissingName } from "../../lflow/match/constants.ts";
import type { LogicalOrigin } from "../../lflow/origin.ts";
import { hasTemplates } from "../../lflow/syntax/template.ts";
import type { ChassisView } from "../chassis-view.ts";
import { Identifiers } from "./identifiers.ts";
import type { NamedObjects } from "./named-objects.ts";
import { type Question, RecordingScope, type Surroundings } from "./recording-scope.ts";

/** Results kept for one flow. Chassis differ only in which ports they host, so few are ever needed. */
const MAX_VARIANTS = 4;
const HIGHEST_ID = 0x7fff_ffff;

interface Compiled {
  readonly flows: readonly Flow[];
  readonly groups: readonly Group[];
  readonly meters: readonly Meter[];
  readonly questions: readonly Question[];
}

interface DatapathCache extends Surroundings {
  readonly tunnelKey: number;
  readonly variants: WeakMap<LogicalFlow, Compiled[]>;
}

const NOTHING: readonly never[] = [];

/** An array that has grown keeps room for 16 more, which would be most of the memory of a compiled flow. */
function trimmed<Item>(items: readonly Item[]): readonly Item[] {
  return items.length === 0 ? NOTHING : items.slice();
}

/** northd warns of faults in the text of a rule's match. It knows nothing of set members, templates or expansion. */
function isKnownToNorthd(cause: AnyRow | undefined, error: InputError): boolean {
  if (!RULE_TABLES.has(cause?._table)) return false;
  const { match } = cause as AnyRow & { match: string };
  return !hasTemplates(match) && (error instanceof MissingName || faultIn(checkMatch, match) !== undefined);
}

function holdsFor({ questions }: Compiled, view: ChassisView): boolean {
  for (let at = 0; at < questions.length; at++) if (questions[at].ask(view) !== questions[at].answer) return false;
  return true;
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
      const { named, groupIds } = this;
      cache = { tunnelKey: datapath.tunnel_key, layout, variants: new WeakMap(), conjunctions, named, groupIds };
      this.datapaths.set(datapath, cache);
    }
    const variants = cache.variants.get(flow);
    for (let at = 0; variants && at < variants.length; at++) if (holdsFor(variants[at], view)) return variants[at];
    const compiled = this.compile(view, cache, datapath, flow);
    cache.variants.set(flow, variants ? [compiled, ...variants.slice(0, MAX_VARIANTS - 1)] : [compiled]);
    return compiled;
  }

  private compile(view: ChassisView, cache: DatapathCache, datapath: DatapathBinding, flow: LogicalFlow): Compiled {
    const uuid = this.source.uuidOf(datapath, flow);
    const origin: LogicalOrigin = { kind: "logical", datapath, flow, source: flow.cause?._source };
    const scope = new RecordingScope(view, cache, origin, uuid);
    try {
      const { flows, groups } = compileLogicalFlow(flow, scope);
      const { meters, questions } = scope;
      return { flows: trimmed(flows), groups: trimmed(groups), meters: trimmed(meters), questions: trimmed(questions) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const message = `a flow in ${flow.stage} is skipped: ${error.message}`;
      if (!isKnownToNorthd(flow.cause, error)) this.warn({ message, hint: error.hint, source: origin.source });
      return { flows: NOTHING, groups: NOTHING, meters: NOTHING, questions: scope.questions };
    }
  }
}
