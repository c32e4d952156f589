import { type Action, type LearnAction, ReservedPort } from "../../openflow/action.ts";
import { type Subfield, subfieldMask } from "../../openflow/field.ts";
import { fields } from "../../openflow/fields.ts";
import type { Flow } from "../../openflow/flow.ts";
import { Match } from "../../openflow/match.ts";
import { FIRST_RESERVED_PORT } from "../../openflow/names.ts";
import { Word } from "../../packet/key.ts";
import { TcpFlag } from "../../packet/protocols.ts";
import { hasField, readWords, writeWords } from "./fields.ts";
import type { Translation } from "./translation.ts";
import type { WorkingKey } from "./working-key.ts";

const LEARNABLE_PORTS: readonly number[] = [
  ReservedPort.inPort,
  ReservedPort.flood,
  ReservedPort.all,
  ReservedPort.local,
];

function valueOf(working: WorkingKey, from: Subfield | bigint): bigint {
  if (typeof from === "bigint") return from;
  return readWords(working, from).reduceRight((value, word) => (value << 32n) | BigInt(word >>> 0), 0n);
}

function flowFor(working: WorkingKey, action: LearnAction): Flow {
  const { table, priority, cookie = 0n, idleTimeout, hardTimeout, finIdleTimeout = 0, finHardTimeout = 0 } = action;
  let match = Match.all;
  const actions: Action[] = [];
  if (finIdleTimeout > 0 || finHardTimeout > 0) {
    actions.push({ type: "fin_timeout", idleTimeout: finIdleTimeout, hardTimeout: finHardTimeout });
  }
  for (const spec of action.specs) {
    const value = valueOf(working, spec.from);
    if (spec.type === "output") {
      const port = Number(value);
      if (port < FIRST_RESERVED_PORT || LEARNABLE_PORTS.includes(port)) actions.push({ type: "output", port });
    } else if (spec.type === "match") {
      match = match.withSubfield(spec.to, value);
    } else {
      const { field, offset } = spec.to;
      actions.push({ type: "set_field", field, value: value << BigInt(offset), mask: subfieldMask(spec.to) });
    }
  }
  return { table, priority, match, actions, cookie, idleTimeout, hardTimeout };
}

export function learn(pass: Translation, action: LearnAction): void {
  const { bridge, working } = pass;
  const flow = flowFor(working, action);
  const hasRoom = bridge.flows.mayLearn(flow, action);
  if (hasRoom) pass.decision.effects.push({ kind: "learn", bridge, action, flow, entry: undefined });
  if (action.result) writeWords(working, action.result, [hasRoom ? 1 : 0]);
}

export function finTimeout(pass: Translation, idleTimeout: number, hardTimeout: number): void {
  const { bridge, working } = pass;
  const { entry } = pass.call;
  if (entry && hasField(working, fields.tcp_flags) && working.read(Word.tcpFlags, TcpFlag.fin | TcpFlag.rst)) {
    pass.decision.effects.push({ kind: "fin_timeout", bridge, entry, idleTimeout, hardTimeout });
  }
}
