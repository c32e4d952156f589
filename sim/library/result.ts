import { toHex } from "../../datapath/packet/codec.ts";
import type { StepResult } from "../lab/result.ts";
import { failureLines, reportTrace } from "../report/text.ts";
import { TRACE_LEVELS } from "../trace/model.ts";
import { paint } from "../trace/terminal.ts";
import { LabError } from "./lab-error.ts";
import type { Result, TraceLevel } from "./types.ts";

export function publicResult(result: StepResult): Result {
  const { title, passed, verdict, drop, server, via = [], delivered, lease = [], output = "", log = [] } = result;
  const frames = [...(result.frames ?? [])];
  const data: Omit<Result, "explain"> = {
    name: title,
    passed,
    verdict,
    drop: drop && {
      chassis: drop.chassis,
      datapath: drop.datapath,
      stage: drop.stage,
      code: drop.code,
      reason: drop.reason,
      source: drop.source,
      reply: drop.reply ?? false,
    },
    server: server && { name: server.name, peer: server.peer },
    via,
    frames: Object.fromEntries(frames.map(([endpoint, list]) => [endpoint, list.map(toHex)])),
    delivered: Object.fromEntries(delivered ?? frames.map(([endpoint, list]) => [endpoint, list.length])),
    lease: Object.fromEntries(lease),
    output,
    log,
  };
  const explain = (level: TraceLevel = "summary"): string => {
    checkLevel(level);
    return passed ? reportTrace(result, level).trimStart() : paint([[title], ...failureLines(result, level)]);
  };
  // It is not enumerable, so that results compare, clone and print as plain data.
  return Object.defineProperty(data, "explain", { value: explain }) as Result;
}

export function checkLevel(level: TraceLevel): void {
  if (TRACE_LEVELS.includes(level)) return;
  throw new LabError(`there is no level ${JSON.stringify(level)}\nThe levels are ${TRACE_LEVELS.join(", ")}.`);
}
