/**
 * ovn-controller leaves some flows stale until it next recomputes: when a datapath comes to its chassis or leaves it,
 * and in networks that `isFragile` marks. Any change to its own settings makes it recompute, so the generator makes one.
 */
import type { Lab } from "../../lab/lab.ts";
import type { CaseStep } from "./case.ts";
import type { Cloud } from "./network/cloud.ts";

/** Makes a change, and returns its steps with one more if that could leave a chassis with stale flows. */
export function withoutLeftovers(cloud: Cloud, lab: Lab, change: () => CaseStep[]): CaseStep[] {
  const before = hostedDatapaths(lab);
  const steps = change();
  const after = hostedDatapaths(lab);
  const moved = [...before, ...after].filter(([pair]) => before.has(pair) !== after.has(pair));
  const chassis = new Set(cloud.isFragile ? Object.keys(cloud.chassis) : moved.map(([, name]) => name));
  if (chassis.size === 0) return steps;
  const text = `set Open_vSwitch . external_ids:recompute=${cloud.name("change")}`;
  lab.runStep({ kind: "vsctl", blocks: [...chassis].map((name) => ({ target: { text: name }, text })) });
  return [...steps, { vsctl: Object.fromEntries([...chassis].map((name) => [name, text])) }];
}

/** Each pair of a chassis and a datapath that has a port on it, with that chassis's name. */
function hostedDatapaths({ network }: Lab): Map<string, string> {
  const pairs = new Map<string, string>();
  for (const { chassis, additional_chassis, datapath } of network.sb.rows("Port_Binding")) {
    for (const host of [chassis, ...additional_chassis]) {
      if (host) pairs.set(`${host.name} ${datapath?._uuid}`, host.name);
    }
  }
  return pairs;
}
