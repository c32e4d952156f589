import { type BundleAction, ReservedPort } from "../../openflow/action.ts";
import { drops } from "../drops.ts";
import { writeWords } from "./fields.ts";
import { choose, DESTINATION_ADDRESS, hashConnection, hashEnds, hashFields, SOURCE_ADDRESS } from "./hash.ts";
import { output } from "./output.ts";
import type { Translation } from "./translation.ts";

function hashFor({ working, bridge }: Translation, { fields, basis }: BundleAction): number {
  const seed = bridge.switch.random.seed ^ basis;
  switch (fields) {
    case "eth_src":
      return hashFields(working, ["eth_src"], seed);
    case "nw_src":
      return hashFields(working, SOURCE_ADDRESS, seed);
    case "nw_dst":
      return hashFields(working, DESTINATION_ADDRESS, seed);
    case "symmetric_l3":
      return hashEnds(working, SOURCE_ADDRESS, DESTINATION_ADDRESS, seed);
    default:
      return hashConnection(working, seed);
  }
}

/** Picks one live port, and outputs to it or loads its number. */
export function bundle(pass: Translation, action: BundleAction): void {
  const live = action.members.filter((ofport) => pass.bridge.ports.get(ofport)?.live);
  const chosen =
    action.algorithm === "hrw"
      ? choose(
          hashFor(pass, action),
          live,
          (ofport) => ofport,
          () => 1,
        )
      : live.at(0);
  if (action.to) writeWords(pass.working, action.to, [chosen ?? ReservedPort.none]);
  else if (chosen === undefined) pass.drop(drops.noLiveMember());
  else output(pass, chosen);
}
