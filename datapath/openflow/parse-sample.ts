import type { ActionScope } from "./action-scope.ts";
import type { Action, SampleAction } from "./action.ts";
import { parseNumber } from "./literals.ts";
import { parsePort } from "./names.ts";
import { type Draft, fault, type Item, items, NotSimulated, unknownKey } from "./syntax.ts";

const IDS = new Map<string, "collectorSet" | "domain" | "point">([
  ["collector_set_id", "collectorSet"],
  ["obs_domain_id", "domain"],
  ["obs_point_id", "point"],
]);

export function parseSample({ key: name, value: list }: Item, scope: ActionScope): Action {
  const action: Draft<SampleAction> = { type: "sample", probability: 0, collectorSet: 0, domain: 0, point: 0 };
  for (const { key, value } of items(list)) {
    const id = IDS.get(key.text);
    if (id && value.text.includes("[")) throw new NotSimulated(key, "argument", `${key.text} can only be a number`);
    if (id) action[id] = parseNumber(value, key.text, 0xffffffff);
    else if (key.text === "probability") action.probability = parseNumber(value, key.text, 0xffff, 1);
    else if (key.text === "sampling_port") action.samplingPort = parsePort(value, scope.options);
    else if (key.text === "ingress" || key.text === "egress") action.direction = key.text;
    else throw unknownKey(key, "sample", ["probability", ...IDS.keys(), "sampling_port", "ingress", "egress"]);
  }
  if (action.probability === 0) throw fault(name, "sample needs a probability", "65535 samples every packet.");
  return action;
}
