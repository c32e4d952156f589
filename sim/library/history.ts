/**
 * A lab's state is its scenario and all that has been done to it since: the same input always gives the same bytes.
 * So a snapshot is one link of that chain, and going back to it is doing it all again in a new simulator. Nothing can
 * be left out that way, be it a connection, a timer or a stream of random numbers.
 */

import { resolve } from "node:path";
import { InputError } from "../../datapath/base/errors.ts";
import type { Scenario } from "../../topology/scenario/scenario.ts";
import { Lab as Simulator } from "../lab/lab.ts";
import { stampOf } from "../lab/mentioned-files.ts";

export type Action<T = unknown> = (simulator: Simulator) => T;

export interface Moment {
  readonly scenario: Scenario;
  /** Both are missing at the start. */
  readonly previous?: Moment;
  readonly action?: Action;
  /** The files that were read to get from the previous moment to this one. */
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
}

function stampsOf(paths: readonly string[]): Moment["stamps"] {
  return paths.flatMap((path) => {
    const stamp = stampOf(path);
    return stamp === undefined ? [] : [[path, stamp] as const];
  });
}

export class History {
  present: Moment;
  /** The simulator, and the moment that it stands at. */
  private running: { readonly simulator: Simulator; moment: Moment } | undefined;

  constructor(scenario: Scenario, files: readonly string[]) {
    this.present = { scenario, stamps: stampsOf(files.filter((path) => path !== resolve(scenario.file))) };
    this.running = { simulator: replay(this.present), moment: this.present };
  }

  get simulator(): Simulator {
    if (this.running?.moment !== this.present) this.running = { simulator: replay(this.present), moment: this.present };
    return this.running.simulator;
  }

  /** An action that throws is as if it had never begun. `files` are those that it may read. */
  perform<T>(action: Action<T>, files: readonly string[] = [], needs: Partial<Scenario> = {}): T {
    const previous = this.present;
    const isSame = Object.entries(needs).every(([key, value]) => previous.scenario[key as keyof Scenario] === value);
    const scenario = isSame ? previous.scenario : { ...previous.scenario, ...needs };
    const simulator = isSame ? this.simulator : replay({ ...previous, scenario });
    const moment = { scenario, previous, action, stamps: stampsOf(files) };
    this.running = undefined;
    const result = action(simulator);
    this.running = { simulator, moment };
    this.present = moment;
    return result;
  }
}

function replay(last: Moment): Simulator {
  const moments: Moment[] = [];
  for (let moment: Moment | undefined = last; moment; moment = moment.previous) moments.push(moment);
  for (const [path, stamp] of moments.flatMap(({ stamps }) => stamps)) {
    if (stampOf(path) === stamp) continue;
    throw new InputError(`the lab cannot go back to an earlier state, because ${path} has changed since it was read`, {
      hint: "Keep the files that a lab has read for as long as you use it.",
    });
  }
  const simulator = Simulator.build(last.scenario, { keepTraces: true });
  for (const { action } of moments.reverse()) action?.(simulator);
  return simulator;
}
