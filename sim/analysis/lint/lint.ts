/** Finds what OVN accepts and then ignores, or only half does. It reads rows, however they came to be there. */
import { pulse } from "../../../datapath/base/pulse.ts";
import type { Scenario } from "../../../topology/scenario/scenario.ts";
import type { Network } from "../../network/network.ts";
import { type PacketSet, TooComplex } from "../sets/packet-sets.ts";
import { checkAddressSets, checkArp, checkGroupScope, checkLogMeter } from "./acls.ts";
import { checkAddresses } from "./addresses.ts";
import { checkChassis } from "./chassis.ts";
import { checkFloods } from "./floods.ts";
import { checkLinks } from "./links.ts";
import { checkLoadBalancers } from "./load-balancers.ts";
import { checkMatch } from "./matches.ts";
import { checkNat } from "./nat.ts";
import { checkOptions } from "./options.ts";
import { checkPorts } from "./ports.ts";
import { checkPoliciesAreRouted, checkRouting } from "./routing.ts";
import { checkOverlaps, checkShadows, entriesOf } from "./rule-order.ts";
import { collectRules, type Rule } from "./rules.ts";
import { checkDhcp, checkDns } from "./services.ts";
import { type Finding, Survey } from "./survey.ts";

const CHECKS = [
  checkPorts,
  checkAddresses,
  checkLinks,
  checkRouting,
  checkNat,
  checkLoadBalancers,
  checkDhcp,
  checkDns,
  checkAddressSets,
  checkRules,
  checkChassis,
  checkFloods,
  checkOptions,
];

/** In the order of their lines. */
export function lint(scenario: Scenario, network: Network): Finding[] {
  const survey = new Survey(scenario, network);
  for (const check of CHECKS) check(survey);
  return survey.findings.sort((a, b) => (a.source?.line ?? 0) - (b.source?.line ?? 0));
}

function checkRules(survey: Survey): void {
  const { rules, tables } = collectRules(survey);
  let current = rules[0];
  try {
    const meanings = new Map<Rule, PacketSet>();
    for (current of rules) {
      pulse();
      checkLogMeter(survey, current);
      const packets = checkMatch(survey, current);
      if (packets === undefined) continue;
      meanings.set(current, packets);
      checkGroupScope(survey, current);
    }
    checkPoliciesAreRouted(survey, meanings);
    const tied = new Set<Rule>();
    const ordered = tables.map((table) => {
      pulse();
      [current] = table.rules;
      const entries = entriesOf(survey, table, meanings);
      checkOverlaps(survey, table, entries, tied);
      checkArp(survey, table, entries);
      return entries;
    });
    checkShadows(survey, ordered);
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    const message = `the rules from those of ${current.owner.name} on are too intricate to compare`;
    survey.report("rules-too-complex", current.row, message, "Use fewer masks that are not prefixes.");
  }
}
