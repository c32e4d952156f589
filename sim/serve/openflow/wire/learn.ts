/** The learn action. */
import type { LearnAction, LearnSpec } from "../../../../datapath/openflow/action.ts";
import type { Subfield } from "../../../../datapath/openflow/field.ts";
import { hex } from "../../../../datapath/openflow/literals.ts";
import { commaList } from "../../../../datapath/openflow/syntax.ts";
import { nicira } from "./action-types.ts";
import { type Cursor, type Parts, u8, u16, u32, u64, wide, zeros } from "./bytes.ts";
import { OpenFlowError } from "./errors.ts";
import { type Dialect, headerBytes, readField, subfieldText } from "./oxm.ts";
import { Version } from "./protocol.ts";

const Flag = { sendFlowRemoved: 1, deleteLearned: 2, writeResult: 4 };
const SPEC_TYPES = ["match", "load", "output"] as const;
const SPEC_TYPE_SHIFT = 11;
const IMMEDIATE = 1 << 13;
const WIDTH_BITS = 0x3ff;

function immediateSize(bits: number): number {
  return 2 * Math.ceil(bits / 16);
}

/** The longer form has a limit and a result. */
export function readLearn(body: Cursor, dialect: Dialect, isLong: boolean): string {
  const head = `idle_timeout=${body.u16()},hard_timeout=${body.u16()},priority=${body.u16()},cookie=${hex(body.wide(8))}`;
  const flags = body.u16();
  const rest = `table=${body.u8()},fin_idle_timeout=${body.skip(1).u16()},fin_hard_timeout=${body.u16()}`;
  const limit = isLong ? body.u32() : 0;
  const resultBit = isLong ? body.part(4).u16() : 0;
  const items = [
    commaList(head, rest, limit > 0 && `limit=${limit}`),
    flags & Flag.sendFlowRemoved ? "send_flow_rem" : "",
    flags & Flag.deleteLearned ? "delete_learned" : "",
    isLong && flags & Flag.writeResult ? `result_dst=${subfieldText(readField(body, dialect), resultBit, 1)}` : "",
  ];
  for (let spec; body.remaining > 0 && (spec = body.u16()) !== 0;) items.push(readSpec(spec, body, dialect));
  return `learn(${items.filter(Boolean).join(",")})`;
}

function readSpec(spec: number, body: Cursor, dialect: Dialect): string {
  const bits = spec & WIDTH_BITS;
  const type = SPEC_TYPES.at((spec >> SPEC_TYPE_SHIFT) & 3);
  if (!type) throw new OpenFlowError("badArgument", "a learn action has a specification of an unknown kind");
  const readSubfield = (): string => subfieldText(readField(body, dialect), body.u16(), bits);
  const from = spec & IMMEDIATE ? hex(body.wide(immediateSize(bits))) : readSubfield();
  if (type === "output") return `output:${from}`;
  return type === "load" ? `load:${from}->${readSubfield()}` : `${readSubfield()}=${from}`;
}

function subfieldBytes({ field, offset }: Subfield): Parts {
  return [headerBytes(field, Version.of10), u16(offset)];
}

function specBytes(spec: LearnSpec): Parts {
  const { from } = spec;
  const { bits } = spec.type === "output" ? spec.from : spec.to;
  const head = (SPEC_TYPES.indexOf(spec.type) << SPEC_TYPE_SHIFT) | bits;
  return [
    typeof from === "bigint"
      ? [u16(head | IMMEDIATE), wide(from, immediateSize(bits))]
      : [u16(head), subfieldBytes(from)],
    spec.type === "output" ? [] : subfieldBytes(spec.to),
  ];
}

export function learnBytes(learn: LearnAction): Parts {
  const { idleTimeout = 0, hardTimeout = 0, finIdleTimeout = 0, finHardTimeout = 0, limit = 0, result } = learn;
  const flags =
    (learn.sendFlowRemoved ? Flag.sendFlowRemoved : 0) |
    (learn.deleteLearned ? Flag.deleteLearned : 0) |
    (result ? Flag.writeResult : 0);
  const head = [u16(idleTimeout), u16(hardTimeout), u16(learn.priority), u64(learn.cookie ?? 0), u16(flags)];
  const rest = [u8(learn.table), zeros(1), u16(finIdleTimeout), u16(finHardTimeout)];
  const specs = learn.specs.map(specBytes);
  if (limit === 0 && !result) return nicira("learn", head, rest, specs);
  const resultField = result ? headerBytes(result.field, Version.of10) : [];
  return nicira("learn2", head, rest, u32(limit), u16(result?.offset ?? 0), zeros(2), resultField, specs);
}
