/** The other end of control.ts, for `run --connect` and `trace --connect`. */
import { join, resolve } from "node:path";
import { InputError, type InputErrorDetails, type Warning } from "../../datapath/base/errors.ts";
import type { ConversationStep, Step } from "../../topology/scenario/scenario.ts";
import { readTextFile } from "../../topology/scenario/text-file.ts";
import type { ScenarioResult, StepResult } from "../lab/result.ts";
import { CONTROL_SOCKET } from "./folders.ts";
import { describeError, dial } from "./net/address.ts";
import { parseScript } from "./steps.ts";

/** What `stepJson` makes of a result. */
interface StepJson extends Omit<StepResult, "step" | "title" | "frames" | "delivered" | "lease" | "mismatches"> {
  readonly name: string;
  readonly frames?: Record<string, string[]>;
  readonly delivered?: Record<string, number>;
  readonly lease?: Record<string, string>;
  readonly mismatches?: StepResult["mismatches"];
}

interface Answer {
  readonly passed: boolean;
  readonly steps: readonly StepJson[];
  readonly warnings: readonly Warning[];
}

async function exchange(folder: string, request: object): Promise<string> {
  const socket = await dial({ path: join(folder, CONTROL_SOCKET) });
  const chunks: Buffer[] = [];
  socket.end(JSON.stringify({ id: 0, method: "run", params: [request] }));
  for await (const chunk of socket) chunks.push(chunk as Buffer);
  return Buffer.concat(chunks).toString();
}

async function call(folder: string, request: object): Promise<Answer> {
  const text = await exchange(folder, request).catch((error: unknown) => {
    throw new InputError(`no lab is being served in ${folder}: ${describeError(error)}`, {
      hint: `Start one with "ovnlab serve FILE --dir ${folder}".`,
    });
  });
  let reply: { result: Answer; error: (InputErrorDetails & { details: string }) | null };
  try {
    reply = JSON.parse(text) as typeof reply;
  } catch {
    throw new InputError(`the server in ${folder} ended the connection without an answer`, {
      hint: "See what it printed.",
    });
  }
  if (reply.error) throw new InputError(reply.error.details, reply.error);
  return reply.result;
}

function resultOf({ name, frames, delivered, lease, mismatches = [], ...rest }: StepJson, step: Step): StepResult {
  const bytesOf = (list: string[]): Uint8Array[] => list.map((hex) => new Uint8Array(Buffer.from(hex, "hex")));
  return {
    ...rest,
    step,
    title: name,
    mismatches,
    frames: frames && new Map(Object.entries(frames).map(([endpoint, list]) => [endpoint, bytesOf(list)])),
    delivered: delivered && new Map(Object.entries(delivered)),
    lease: lease && new Map(Object.entries(lease)),
  };
}

/** Runs a file's steps on the lab that is served in `folder`, unless the filter leaves it out. */
export async function runOnServer(
  folder: string,
  file: string,
  { trace, filter }: { readonly trace: boolean; readonly filter: RegExp | undefined },
): Promise<ScenarioResult | undefined> {
  const yaml = readTextFile(file);
  const { name, steps } = parseScript(yaml, file);
  if (filter && !filter.test(name) && !filter.test(file)) return undefined;
  const { passed, warnings, steps: results } = await call(folder, { yaml, file: resolve(file), trace });
  return { file, name, passed, warnings, steps: results.map((result, index) => resultOf(result, steps[index])) };
}

export async function converseOnServer(folder: string, step: ConversationStep): Promise<StepResult> {
  const { kind, from, to, port } = step;
  const { steps } = await call(folder, { steps: [{ [kind]: { from: from.text, to: to.text, port } }], trace: true });
  return resultOf(steps[0], step);
}
