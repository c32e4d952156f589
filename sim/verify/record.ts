import { InputError, type Source } from "../../datapath/base/errors.ts";
import { toHex } from "../../datapath/packet/codec.ts";
import { hasSameArp, isAnnouncement } from "../lab/wires.ts";
import type { Installation } from "./real/installation.ts";
import { RealLab } from "./real/real-lab.ts";
import { Sandbox } from "./real/sandbox.ts";
import type { Move, Script } from "./script.ts";

export interface RecordOptions {
  /** Has the controllers recompute after each change, which rids them of whatever they failed to update. */
  readonly recomputes?: boolean | undefined;
  /** Called before each of the scenario's steps. */
  readonly onStep?: ((index: number) => void) | undefined;
  /** Called after the last, while the daemons still run. */
  readonly inspect?: ((real: RealLab) => Promise<void>) | undefined;
}

/** Plays a script on real OVN. In the result, each frame expects what real OVN delivered for it. */
export async function record(script: Script, installation: Installation, options: RecordOptions = {}): Promise<Script> {
  const { scenario } = script;
  const sandbox = new Sandbox(installation);
  let source: Source | undefined;
  try {
    const real = new RealLab(sandbox, scenario, options.recomputes ?? false);
    await real.build(script.rows);
    const moves: Move[][] = [];
    for (const [index, planned] of script.moves.entries()) {
      options.onStep?.(index);
      source = scenario.steps[index].source;
      moves.push([]);
      for (const move of planned) moves[index].push(await play(move, real, scenario.usesOvn));
    }
    await options.inspect?.(real);
    return { ...script, moves };
  } catch (error) {
    const cause = await sandbox.cause(error);
    throw cause instanceof InputError ? cause.at(source) : cause;
  } finally {
    await sandbox.close();
  }
}

async function play(move: Move, real: RealLab, hasOvn: boolean): Promise<Move> {
  if (move.kind !== "send") return real.change(move).then(() => move);
  const frames = new Map<string, string[]>();
  const { arrivals, isCutShort } = await real.send(move.from.text, move.frame);
  for (const [endpoint, arrived] of arrivals) {
    // A controller's announcements follow its own timers, and are no result of this frame.
    const caused = arrived.filter((frame) => !hasOvn || !isAnnouncement(frame) || hasSameArp(frame, move.frame));
    if (caused.length > 0) frames.set(endpoint, caused.map(toHex));
  }
  return { ...move, expect: { frames }, isCutShort };
}
