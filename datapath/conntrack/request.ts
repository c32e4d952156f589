import type { Nat } from "../openflow/action.ts";
import { Word } from "../packet/key.ts";
import type { Packet } from "../packet/packet.ts";

export interface CtOptions {
  readonly zone: number;
  readonly commit?: boolean | undefined;
  readonly force?: boolean | undefined;
  readonly nat?: Nat | undefined;
  readonly mark?: number | undefined;
  readonly markMask?: number | undefined;
  /** Four words each, most significant first. */
  readonly label?: Int32Array | undefined;
  readonly labelMask?: Int32Array | undefined;
}

/** One `ct` action with its operands resolved. All requests have one shape, which keeps the fast path fast. */
export interface CtRequest {
  zone: number;
  readonly commit: boolean;
  readonly force: boolean;
  readonly nat: Nat | undefined;
  readonly mark: number;
  readonly markMask: number;
  readonly label: Int32Array | undefined;
  readonly labelMask: Int32Array | undefined;
}

/** A mark or label without a mask is set whole. */
export function ctRequest({ zone, commit, force, nat, mark, markMask, label, labelMask }: CtOptions): CtRequest {
  return {
    zone,
    commit: commit ?? false,
    force: force ?? false,
    nat,
    mark: (mark ?? 0) | 0,
    markMask: (markMask ?? (mark === undefined ? 0 : -1)) | 0,
    label,
    labelMask,
  };
}

const UNTRACKED = new Int32Array(Word.ctTpDst + 1 - Word.ctState);

/** The `ct_clear` action: the packet becomes untracked. */
export function clearConntrack({ key }: Packet): void {
  key.set(UNTRACKED, Word.ctState);
}
