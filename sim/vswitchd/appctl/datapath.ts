/** The flow cache and the connection tracker. */
import { InputError } from "../../../datapath/base/errors.ts";
import { type Counter, credit, newCounter } from "../../../datapath/bridge/counter.ts";
import type { Decision } from "../../../datapath/bridge/execute/decision.ts";
import type { Operation } from "../../../datapath/bridge/execute/operation.ts";
import type { Switch } from "../../../datapath/bridge/switch.ts";
import type { Start } from "../../../datapath/bridge/translate/start.ts";
import type { AppctlCommands } from "./command.ts";
import { DatapathSyntax } from "./datapath-syntax.ts";

function continuations(operations: readonly Operation[]): Start[] {
  return operations.flatMap((operation) => {
    if (operation.kind === "fork") return continuations(operation.operations);
    return (operation.kind === "ct" && operation.next) || [];
  });
}

/** As in Open vSwitch, the packet that made a flow is not counted for it. */
function dumpFlows(target: Switch): string[] {
  const { cache, clock } = target;
  const syntax = new DatapathSyntax();
  const flows = new Map<string, { readonly actions: string; readonly hits: Counter }>();
  const note = (start: Start, { terms, operations, longest }: Decision, length?: number): Counter => {
    const match = `${syntax.match(start, terms)}\n${longest}`;
    const known = flows.get(match);
    if (known && length !== undefined) credit(known.hits, 1, length, -1);
    const flow = known ?? { actions: syntax.actions(operations, terms), hits: newCounter() };
    flows.set(match, flow);
    return flow.hits;
  };
  const starts = [...target.portsByName.values()].flatMap(({ start }) => start ?? []);
  target.settleCounters();
  for (const start of starts) {
    for (const decision of cache.holds(start.decisions) ? start.decisions.all() : []) {
      const { total, used, operations } = decision;
      if (clock.now - used <= cache.maxIdle) credit(note(start, decision), total.packets, total.bytes, used);
      starts.push(...continuations(operations));
    }
  }
  for (const { start, decision, length, time } of target.tracedPasses.decisions()) {
    if (clock.now - time <= cache.maxIdle) credit(note(start, decision, length), 0, 0, time);
  }
  return [...flows].map(([match, { actions, hits }]) => {
    const used = hits.packets === 0 ? "never" : `${((clock.now - hits.used) / 1000).toFixed(3)}s`;
    return `${match.replace(/\n\d+$/, "")}, packets:${hits.packets}, bytes:${hits.bytes}, used:${used}, actions:${actions}`;
  });
}

function readZone(word: string | undefined): number | undefined {
  const zone = word === undefined ? undefined : Number(/^zone=(\d+)$/.exec(word)?.[1]);
  if (zone === undefined || zone <= 0xffff) return zone;
  throw new InputError(`${JSON.stringify(word)} is not a zone`, { hint: "Write zone=N, from 0 to 65535." });
}

export const datapathCommands: AppctlCommands = {
  "dpctl/dump-flows": { usage: "[--names]", run: ({ target }) => dumpFlows(target) },
  "dpctl/dump-conntrack": { usage: "[zone=N]", run: ({ target }, [zone]) => target.conntrack.dump(readZone(zone)) },
  "dpctl/flush-conntrack": {
    usage: "[zone=N]",
    run({ target }, [zone]) {
      target.conntrack.flush(readZone(zone));
      return [];
    },
  },
};
