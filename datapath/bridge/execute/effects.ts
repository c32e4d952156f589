import type { Effect } from "./operation.ts";

export function applyEffect(effect: Effect, now: number): void {
  switch (effect.kind) {
    case "see_mac":
      effect.entry.seen = now;
      return;
    case "learn_mac":
      return void effect.macTable.learn(effect.source, effect.vlan, effect.port);
    case "fin_timeout":
      return effect.bridge.flows.shortenTimeouts(effect.entry, effect.idleTimeout, effect.hardTimeout);
    case "learn": {
      const { bridge, entry, flow, action } = effect;
      if (entry && !entry.removed) entry.refresh(now);
      else if (bridge.flows.mayLearn(flow, action)) effect.entry = bridge.flows.learn(flow);
    }
  }
}
