/** The "run" method, by which a program in any language carries out steps on the lab. docs/serve.md describes it. */
import { resolve } from "node:path";
import { InputError, type Warning } from "../../datapath/base/errors.ts";
import type { StepResult } from "../lab/result.ts";
import { stepJson } from "../report/json.ts";
import { reportTrace } from "../report/text.ts";
import { TRACE_LEVELS, type TraceLevel } from "../trace/model.ts";
import { arrayOf, booleanOf, type Method, objectOf, RpcError, RpcSession, stringOf, syntaxError } from "./json-rpc.ts";
import type { LiveLab } from "./live-lab.ts";
import type { Send } from "./net/link.ts";
import { parseScript } from "./steps.ts";

function levelOf(json: unknown): TraceLevel | undefined {
  const level = TRACE_LEVELS.find((each) => each === json);
  if (level || json === undefined) return level;
  throw syntaxError(`level must be one of ${TRACE_LEVELS.join(", ")}`, json);
}

function resultJson(result: StepResult, hasTrace: boolean, level: TraceLevel | undefined): object {
  const json = stepJson(hasTrace || !result.passed ? result : { ...result, trace: undefined });
  return level && result.trace ? { ...json, text: reportTrace(result, level) } : json;
}

export class ControlSession extends RpcSession {
  protected readonly methods: ReadonlyMap<string, Method> = new Map([["run", ([request]) => this.run(request)]]);
  private readonly live: LiveLab;

  constructor(live: LiveLab, send: Send) {
    super(send);
    this.live = live;
  }

  private run(json: unknown): object {
    const request = objectOf(json, "the parameter", ["steps", "yaml", "file", "trace", "level"]);
    const { steps: list, yaml, file: given } = request;
    if ((list === undefined) === (yaml === undefined)) throw syntaxError('give either "steps" or "yaml"', json);
    const text = yaml === undefined ? JSON.stringify({ steps: arrayOf(list, "steps") }) : stringOf(yaml, "yaml");
    const file = stringOf(given ?? "request", "file");
    const [hasTrace, level] = [booleanOf(request.trace ?? false, "trace"), levelOf(request.level)];
    const results: StepResult[] = [];
    const steps = (): object[] => results.map((result) => resultJson(result, hasTrace, level));
    // A place in a text that the client never saw would tell it nothing.
    const placed = ({ message, hint, source }: Warning): object => ({
      message,
      hint,
      source: yaml === undefined && source?.file === file ? undefined : source,
    });
    try {
      const script = parseScript(text, file);
      const isServed = resolve(file) === resolve(this.live.lab.scenario.file);
      const known = this.live.lab.warnings.length;
      for (const step of script.steps) results.push(this.live.runStep(step));
      const warnings = [...(script.unused && !isServed ? [script.unused] : []), ...this.live.lab.warnings.slice(known)];
      return { passed: results.every(({ passed }) => passed), steps: steps(), warnings: warnings.map(placed) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new RpcError("bad input", error.message, { ...placed(error), message: undefined, steps: steps() });
    }
  }
}
