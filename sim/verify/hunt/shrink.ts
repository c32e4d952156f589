/**
 * Cuts a case down to what its last frame needs in order to fare differently on the two sides.
 *
 * Real runs are slow, so the lab goes first: it finds the parts without which its own answer changes. Real OVN is then
 * asked only which of the others it needs.
 */
import { InputError } from "../../../datapath/base/errors.ts";
import { toHex } from "../../../datapath/packet/codec.ts";
import { runScenario } from "../../lab/run.ts";
import { type Case, scenarioOf } from "./case.ts";

type Test = (parts: readonly string[]) => boolean | Promise<boolean>;

const MAX_REAL_RUNS = 30;

/** The case with only the parts that `keeps` accepts. */
function select(subject: Case, keeps: (part: string) => boolean): Case {
  const entries = <Value>(kind: string, values: Readonly<Record<string, Value>>): Record<string, Value> =>
    Object.fromEntries(Object.entries(values).filter(([name]) => keeps(`${kind} ${name}`)));
  const steps = subject.steps.flatMap((step, index): Case["steps"] => {
    if (!("nbctl" in step)) return index === subject.steps.length - 1 || keeps(`step ${index}`) ? [step] : [];
    const lines = step.nbctl.trimEnd().split("\n");
    const kept = lines.filter((_, line) => keeps(`step ${index} ${line}`));
    return kept.length > 0 ? [{ nbctl: `${kept.join("\n")}\n` }] : [];
  });
  return {
    name: subject.name,
    chassis: entries("chassis", subject.chassis),
    hosts: entries("host", subject.hosts),
    vifs: entries("vif", subject.vifs),
    nbctl: subject.nbctl.filter((_, line) => keeps(`line ${line}`)),
    steps,
  };
}

/** What the lab does with the last frame, or nothing if the case cannot run. */
function labAnswer(subject: Case): string | undefined {
  try {
    const { frames = [], drop } = runScenario(scenarioOf(subject)).steps.at(-1) ?? {};
    return JSON.stringify([[...frames].map(([to, list]) => [to, list.map(toHex)]), drop?.stage, drop?.code]);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Leaves out runs of parts, ever shorter, while the test holds. It goes backward, since later parts need earlier. */
async function minimize(all: readonly string[], holds: Test): Promise<readonly string[]> {
  let parts = all;
  for (let size = parts.length; size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2)) {
    for (let end = parts.length; end > 0; end -= size) {
      const fewer = [...parts.slice(0, Math.max(0, end - size)), ...parts.slice(end)];
      if (await holds(fewer)) parts = fewer;
    }
  }
  return parts;
}

export async function shrink(subject: Case, differs: (candidate: Case) => Promise<boolean>): Promise<Case> {
  const all: string[] = [];
  select(subject, (part) => all.push(part) > 0);
  // Steps are listed first, and depend on all the rest.
  all.push(
    ...all.splice(
      0,
      all.findIndex((part) => !part.startsWith("step")),
    ),
  );
  const withOnly = (parts: readonly string[]): Case => select(subject, (part) => parts.includes(part));
  const answer = labAnswer(subject);
  const keepsAnswer = (parts: readonly string[]): boolean => labAnswer(withOnly(parts)) === answer;
  const core = await minimize(all, keepsAnswer);
  let runs = 0;
  const others = await minimize(
    all.filter((part) => !core.includes(part)),
    (parts) =>
      runs < MAX_REAL_RUNS && keepsAnswer([...core, ...parts]) && ++runs > 0 && differs(withOnly([...core, ...parts])),
  );
  return withOnly([...core, ...others]);
}
