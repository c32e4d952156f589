/**
 * A scenario that is being looked at: what each step did, and the lab as it stood at any one of them.
 *
 * Only one lab is kept. The same steps always give the same lab, so going back means building it again.
 */
import { InputError, type Warning } from "../../../datapath/base/errors.ts";
import type { Scenario, Step } from "../../../topology/scenario/scenario.ts";
import { Lab } from "../../lab/lab.ts";
import type { StepResult } from "../../lab/result.ts";
import type { Network } from "../../network/network.ts";

export interface Entry {
  /** Without its trace. */
  readonly result: StepResult;
  /** How many of the scenario's steps have run by the end of this one. */
  readonly number: number;
  /** A step from the prompt branches off: it has no effect on the scenario's later steps. */
  readonly isTyped: boolean;
}

export interface Snapshot {
  readonly network: Network;
  readonly result: StepResult | undefined;
}

export class Session {
  readonly scenario: Scenario;
  readonly entries: Entry[];
  readonly warnings: readonly Warning[];
  /** The live lab's. Steps that are only on the way to another are spared the cost of a trace. */
  private readonly options = { keepTraces: false };
  private live: { readonly lab: Lab; readonly done: Step[]; result?: StepResult } | undefined;

  constructor(scenario: Scenario, progress?: (text: string) => void) {
    progress?.(`${scenario.file}: building`);
    const lab = Lab.build(scenario);
    this.scenario = scenario;
    this.entries = scenario.steps.map((step, index, { length }) => {
      progress?.(`${scenario.file}: step ${index + 1} of ${length}`);
      return entryOf(lab.runStep(step), index + 1, false);
    });
    this.warnings = lab.warnings;
  }

  get failures(): Entry[] {
    return this.entries.filter(({ result }) => !result.passed);
  }

  /** The lab just after an entry, or before the first if the index is -1. It lasts until the next call. */
  snapshot(index: number): Snapshot {
    return this.runThrough(this.history(index));
  }

  /** Runs a step after an entry and those already typed there, and returns its index. */
  insert(after: number, step: Step): number {
    const number = this.entries[after]?.number ?? 0;
    const last = this.entries.findLastIndex((entry) => entry.number === number);
    const { result } = this.runThrough([...this.history(last), step]);
    if (result) this.entries.splice(last + 1, 0, entryOf(result, number, true));
    return last + 1;
  }

  /** Types again what was typed into an earlier session, but for what no longer makes sense. */
  inherit(earlier: Session): void {
    for (const { isTyped, number, result } of earlier.entries) {
      if (!isTyped) continue;
      try {
        this.insert(
          this.entries.findLastIndex((entry) => entry.number <= number),
          result.step,
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  }

  private history(index: number): Step[] {
    const number = this.entries[index]?.number;
    const entries = this.entries.slice(0, index + 1).filter((entry) => !entry.isTyped || entry.number === number);
    return entries.map(({ result }) => result.step);
  }

  private runThrough(steps: readonly Step[]): Snapshot {
    const isOnTheWay = this.live?.done.every((step, index) => step === steps[index]);
    const live = (isOnTheWay && this.live) || { lab: Lab.build(this.scenario, this.options), done: [] };
    // A step that throws may have left the lab half changed.
    this.live = undefined;
    for (const step of steps.slice(live.done.length)) {
      this.options.keepTraces = live.done.length === steps.length - 1;
      live.result = live.lab.runStep(step);
      live.done.push(step);
    }
    this.live = live;
    return { network: live.lab.network, result: live.result };
  }
}

function entryOf(result: StepResult, number: number, isTyped: boolean): Entry {
  return { result: { ...result, trace: undefined }, number, isTyped };
}
