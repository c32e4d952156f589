/** A bridge whose controllers never answer, as is so unless the lab is served. */
import type { Timer } from "../../datapath/base/clock.ts";
import type { Bridge } from "../../datapath/bridge/bridge.ts";
import type { Bridge as BridgeRow } from "../../topology/ovsdb/schemas/vswitch.ts";

export const DEFAULT_PROBE = 5000;
export const PROBES_BEFORE_TAKING_OVER = 3;

/** The bridges that have a primary controller, each with the timer after which it switches by itself. */
const controlled = new WeakMap<Bridge, Timer | undefined>();

/** The first primary controller empties the flow tables, and so does the loss of the last. */
export function applyFailMode(bridge: Bridge, row: BridgeRow): void {
  const primaries = row.controller.filter(({ type, target }) => (type ? type === "primary" : !target.startsWith("p")));
  const mode = row.fail_mode ?? "standalone";
  const hasChanged = mode !== bridge.failMode;
  const wasControlled = controlled.has(bridge);
  bridge.setFailMode(mode, primaries.length > 0 && wasControlled);
  // OVN would put its flows back at once, and a served bridge has real controllers to follow.
  if (bridge.pager || bridge.listener || (wasControlled === primaries.length > 0 && !hasChanged)) return;
  controlled.get(bridge)?.cancel();
  if (primaries.length === 0) return controlled.delete(bridge) ? bridge.resetTables() : undefined;
  if (!wasControlled) bridge.flows.delete({});
  const probe = Math.max(...primaries.map(({ inactivity_probe = DEFAULT_PROBE }) => inactivity_probe));
  const takeOver = (): void => (bridge.listener ? undefined : bridge.resetTables());
  const waits = mode === "standalone" && probe > 0;
  controlled.set(bridge, waits ? bridge.switch.clock.after(PROBES_BEFORE_TAKING_OVER * probe, takeOver) : undefined);
}
