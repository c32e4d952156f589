/** From OpenFlow 1.1 on, a flow has instructions, and some of those hold its actions. */
import type { Action } from "../../../../datapath/openflow/action.ts";
import { hex } from "../../../../datapath/openflow/literals.ts";
import { Instruction } from "./action-types.ts";
import { type Cursor, join, type Parts, tlv, u8, u32, u64, zeros } from "./bytes.ts";
import { OpenFlowError } from "./errors.ts";
import type { Dialect } from "./oxm.ts";
import { Version } from "./protocol.ts";
import { readActionTexts } from "./read-actions.ts";
import { actionsBytes } from "./write-actions.ts";

/** Instructions run in a fixed order, whatever order they come in. */
export function readInstructionTexts(list: Cursor, dialect: Dialect): string[] {
  const readers = new Map<number, (body: Cursor) => string[]>([
    [Instruction.meter, (body) => [`meter:${body.u32()}`]],
    [Instruction.apply, (body) => readActionTexts(body.skip(4), dialect)],
    [Instruction.clear, () => ["clear_actions"]],
    [Instruction.write, (body) => [`write_actions(${readActionTexts(body.skip(4), dialect).join(",")})`]],
    [Instruction.metadata, (body) => [`write_metadata:${hex(body.skip(4).wide(8))}/${hex(body.wide(8))}`]],
    [Instruction.goto, (body) => [`goto_table:${body.u8()}`]],
  ]);
  const texts = new Map<number, string[]>();
  for (const [type, body] of list.items()) {
    const read = texts.has(type) ? undefined : readers.get(type);
    if (!read) throw new OpenFlowError("badInstruction", `instruction ${type} is unknown, or comes twice`);
    texts.set(type, read(body));
  }
  return [...readers.keys()].flatMap((type) => texts.get(type) ?? []);
}

function instructionBytes(action: Action, version: number): Parts | undefined {
  switch (action.type) {
    case "clear_actions":
      return tlv(Instruction.clear);
    case "write_actions":
      return tlv(Instruction.write, zeros(4), actionsBytes(action.actions, version));
    case "write_metadata":
      return tlv(Instruction.metadata, zeros(4), u64(action.value), u64(action.mask));
    case "goto_table":
      return tlv(Instruction.goto, u8(action.table));
    default:
      return undefined;
  }
}

export function instructionsBytes(actions: readonly Action[], version: number): Buffer {
  const instructions = actions.map((action) => instructionBytes(action, version));
  const immediate = actions.filter((_, index) => instructions[index] === undefined);
  const applied = actionsBytes(immediate, version);
  const [meter] = actions.flatMap((action) => (action.type === "meter" && version < Version.of15 ? action.id : []));
  return join(
    meter ? tlv(Instruction.meter, u32(meter)) : [],
    applied.length > 0 ? tlv(Instruction.apply, zeros(4), applied) : [],
    instructions.filter((instruction) => instruction !== undefined),
  );
}
