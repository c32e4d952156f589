import type { Warning } from "../../datapath/base/errors.ts";
import type { ScenarioResult } from "../lab/result.ts";

export interface CoveredRule {
  readonly kind: "acl" | "route" | "policy" | "nat";
  readonly text: string;
  /** `FILE:LINE`. */
  readonly source?: string | undefined;
  readonly hit: boolean;
}

interface Details {
  readonly file: string;
  /** How long each step took. The first includes building the lab. */
  readonly milliseconds?: readonly number[] | undefined;
  readonly coverage?: readonly CoveredRule[] | undefined;
  /** How many steps had their expected frames written. */
  readonly updated?: number | undefined;
  /** For a file that was refused, the warnings that came first. They may explain the error. */
  readonly heard?: readonly Warning[];
}

/** What became of one file: it ran, or it was refused. It is plain data, which can pass between threads. */
export type FileReport = Details &
  (
    | { readonly result: ScenarioResult; readonly error?: undefined }
    | { readonly result?: undefined; readonly error: Warning }
  );
