/**
 * ovn-controller keeps a datapath after its last port has left the chassis, until it next recomputes. Any change to
 * its own settings makes it do that, so the generator follows such a departure with one.
 */
import type { Lab } from "../../lab/lab.ts";
import type { CaseStep } from "./case.ts";

/** Makes a change, and returns its steps with one more for each chassis that it took a datapath from. */
export function withoutLeftovers(lab: Lab, serial: number, change: () => CaseStep[]): CaseStep[] {
  const before = hostedDatapaths(lab);
  const steps = change();
  const after = hostedDatapaths(lab);
  const losers = new Set([...before].filter(([pair]) => !after.has(pair)).map(([, chassis]) => chassis));
  const touch = `set Open_vSwitch . external_ids:recompute=${serial}`;
  return [...steps, ...[...losers].map((chassis) => ({ vsctl: { [chassis]: touch } }))];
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
