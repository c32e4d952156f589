/** The `reach` step: an assertion over every pair from two groups. */
import type { ReachQuestion } from "../../../topology/scenario/format/reach.ts";
import type { Expectation, ReachStep } from "../../../topology/scenario/scenario.ts";
import type { TracedOutcome } from "../../lab/steps/context.ts";
import { counted } from "../../trace/terminal.ts";
import { listed } from "../lists.ts";
import type { Party } from "./parties.ts";
import { plansFor, type Subject } from "./plan.ts";
import { arrives, Prober, type Result, resultOf } from "./prober.ts";
import { type Probe, probeName } from "./probes.ts";
import { coverage, MEANINGS } from "./tables.ts";

const MAX_LISTED = 8;

interface Attempt {
  readonly from: Party;
  readonly to: Party;
  readonly probe: Probe;
  readonly result: Result;
}

export function reachTitle({ from, to }: ReachQuestion): string {
  return `reach ${[from, to].map((selectors) => listed(selectors.map(({ text }) => text))).join(" → ")}`;
}

/** `dropped` holds if no request arrives, so a rejection is as good as a drop, and a lost answer is not. */
function breaks(expected: Expectation["verdict"], result: Result): boolean {
  if (expected === "reachable") return result !== "reachable";
  return arrives(result) || result === "unknown";
}

export function reach({ question, expect }: ReachStep, subject: Subject, mayBeUnknown: boolean): TracedOutcome {
  const [{ sources, targets, probes, leftOut }] = plansFor([subject], question);
  if (leftOut.length > 0) {
    subject.context.warn({
      message: `${reachTitle(question)} leaves out ${listed(leftOut)}, for want of a chassis or an IP address`,
      source: question.from[0].source,
    });
  }
  const expected = expect?.verdict;
  const prober = new Prober(subject.context);
  const examples: Attempt[] = [];
  let [tried, count] = [0, 0];
  for (const probe of probes) {
    for (const from of sources) {
      for (const to of targets) {
        const outcome = prober.ask(from, to, probe, mayBeUnknown);
        if (!outcome) continue;
        tried++;
        const result = resultOf(outcome);
        if (breaks(expected, result) && count++ < MAX_LISTED) examples.push({ from, to, probe, result });
      }
    }
  }
  const lines = [...examples.map(describe), ...(count > MAX_LISTED ? [`and ${count - MAX_LISTED} more`] : [])];
  const total = `${counted(tried, "conversation")} on ${listed(probes.map(probeName))}`;
  if (!expected) return { output: [`${count} of ${total} arrive`, ...lines].join("\n") };
  if (count === 0) return { verdict: expected, output: total, mismatches: [] };
  const [{ from, to, probe }] = examples;
  const mismatch = { field: "reach", expected: `${expected} in all ${total}`, actual: lines.join("\n") };
  return { ...prober.ask(from, to, probe, true), mismatches: [mismatch] };
}

function describe({ from, to, probe, result }: Attempt): string {
  const ports = coverage(probe);
  return `${from.name} → ${to.name} on ${probeName(probe)}${ports ? ` (for ports ${ports})` : ""}: ${MEANINGS[result]}`;
}
