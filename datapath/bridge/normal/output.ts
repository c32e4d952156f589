/** Output as NORMAL and mirrors do it: with the tag that the port calls for, and by one member of a bond. */
import { Word } from "../../packet/key.ts";
import { VLAN_PRESENT } from "../../packet/protocols.ts";
import type { Port } from "../port.ts";
import { secondTag } from "../translate/tags.ts";
import type { Step } from "../translate/start.ts";
import type { Translation } from "../translate/translation.ts";
import { leavesUntagged, type Membership, outputTci, TRUNK_ALL } from "./vlan.ts";

export function outputInVlan(pass: Translation, bundles: readonly Port[], frame: Membership, maxLength?: number): void {
  pass.expand(bundles.map((bundle) => ({ type: "task", run: () => outputToBundle(pass, bundle, frame, maxLength) })));
}

function outputToBundle(pass: Translation, bundle: Port, frame: Membership, maxLength: number | undefined): void {
  const config = bundle.config.vlan ?? TRUNK_ALL;
  const isStripped = leavesUntagged(config, frame.vlan);
  const port = bundle.bond ? bundle.bond.choose(pass, isStripped ? 0 : frame.vlan) : bundle;
  if (!port) return;
  const steps: Step[] = [];
  const setTag = (tci: number): Step => ({ type: "task", run: () => pass.working.write(Word.vlanTci, tci) });
  const tci = pass.working.read(Word.vlanTci);
  if (!frame.customer || config.mode === "access") {
    const wanted = outputTci(config, frame, tci);
    const second = tci !== 0 && pass.bridge.switch.readsTwoTags ? secondTag(pass) : undefined;
    // A second tag goes with the first, or by itself if it says nothing.
    if (second && (wanted === 0 || second.tci === VLAN_PRESENT)) {
      const tpid = pass.working.read(Word.vlanTpid);
      steps.push({ type: "pop_vlan" }, { type: "pop_vlan" });
      if (wanted !== 0) steps.push({ type: "push_vlan", ethertype: tpid });
    }
    // A tag that is kept only for its priority is a new one, of the ordinary type.
    else if (isStripped && wanted !== 0 && tci !== 0) steps.push({ type: "pop_vlan" });
    if (wanted !== tci || steps.length > 0) steps.push(setTag(wanted));
  } else if (!isStripped) {
    const inherited = (config.priorityTags ?? "never") === "never" ? 0 : tci;
    if (tci === VLAN_PRESENT && config.priorityTags !== "always") steps.push(setTag(0));
    steps.push(
      { type: "push_vlan", ethertype: frame.customer.serviceTpid },
      setTag(outputTci(config, frame, inherited)),
    );
  }
  if (steps.length > 0) pass.openScope("clone");
  pass.expand([...steps, { type: "output_port", port: port.ofport, maxLength }]);
}
