import { type CtRequest, ctRequest } from "../../conntrack/request.ts";
import type { CtAction } from "../../openflow/action.ts";
import { CtState, Word } from "../../packet/key.ts";
import { EthType } from "../../packet/protocols.ts";
import { drops } from "../drops.ts";
import { isIp, move, readWords, setField } from "./fields.ts";
import { Start } from "./start.ts";
import type { Translation } from "./translation.ts";
import type { WorkingKey } from "./working-key.ts";

const LABEL_WORDS = 4;
const CT_END = Word.ctTpDst + 1;

/** With a table, the packet forks: a tracked copy starts a pass there, and this one goes on untracked. */
export function ct(pass: Translation, action: CtAction): void {
  const { bridge, working, stack, actionSet, mirrored, isPortless } = pass;
  const request = requestFor(working, action);
  const metadata = working.metadata(CT_END);
  // Open vSwitch 3.1 looks for the port that such a packet first came in by, and there is none.
  const isLost = isPortless && bridge.ports.get(working.read(Word.inPort))?.peer !== undefined;
  const next =
    action.table === undefined || isLost
      ? undefined
      : new Start(bridge, action.table, metadata, { calls: [], stack, actionSet, mirrored, isPortless });
  pass.emit({ kind: "ct", request, metadata, next, bridge, slot: pass.call.trace?.reserve() });
  if (isLost && action.table !== undefined) pass.drop(drops.lostAfterPatch());
  working.clear(Word.ctState, CT_END);
}

function requestFor(working: WorkingKey, { zone, commit, force, nat, exec = [] }: CtAction): CtRequest {
  const number = typeof zone === "number" ? zone : readWords(working, zone)[0] & 0xffff;
  // Only what `exec` writes is committed.
  working.takeWrites(Word.ctMark, Word.ctLabel + LABEL_WORDS);
  for (const action of exec) {
    if (action.type === "set_field") setField(working, action);
    else if (action.type === "move") move(working, action.from, action.to);
  }
  const [, markMask, mark] = working.takeWrites(Word.ctMark, Word.ctMark + 1);
  const writes = working.takeWrites(Word.ctLabel, Word.ctLabel + LABEL_WORDS);
  if (writes.length === 0) return ctRequest({ zone: number, commit, force, nat, mark, markMask });
  const label = new Int32Array(LABEL_WORDS);
  const labelMask = new Int32Array(LABEL_WORDS);
  for (let at = 0; at < writes.length; at += 3) {
    labelMask[writes[at] - Word.ctLabel] = writes[at + 1];
    label[writes[at] - Word.ctLabel] = writes[at + 2];
  }
  return ctRequest({ zone: number, commit, force, nat, mark, markMask, label, labelMask });
}

export function ctClear(pass: Translation): void {
  if (!pass.working.read(Word.ctState, CtState.trk)) return;
  pass.emitAlone({ kind: "ct_clear" });
  pass.working.clear(Word.ctState, CT_END);
}

/** Exchanges the packet's addresses, protocol and ports with those of its connection's first packet, if it has one. */
export function swapWithOriginalTuple(working: WorkingKey): boolean {
  if (!isIp(working) || working.read(Word.ctProto) === 0) return false;
  const swap = (a: number, b: number, words: number): void => {
    for (let index = 0; index < words; index++) {
      const value = working.read(a + index);
      working.assume(a + index, working.read(b + index));
      working.assume(b + index, value);
    }
  };
  if (working.read(Word.ethType) === EthType.ipv4) swap(Word.ipSrc, Word.ctSrc, 2);
  else swap(Word.ipv6Src, Word.ctIpv6Src, 8);
  swap(Word.ipProto, Word.ctProto, 1);
  swap(Word.tpSrc, Word.ctTpSrc, 2);
  return true;
}
