import type { LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import { fileAndLine } from "../names.ts";
import { ruleOf } from "../rules.ts";
import {
  addressIn,
  covers,
  type Diagnosis,
  lastCausedBy,
  routerAt,
  routerEntries,
  rowBehind,
  type Symptom,
} from "./symptom.ts";

const NO_GATEWAY = "has neither a chassis nor a gateway port";

function hasGateway({ options, ports }: LogicalRouter): boolean {
  return options.has("chassis") || ports.some((port) => port.gateway_chassis.length > 0 || port.ha_chassis_group);
}

/** A reply could not find its way to a private address, which a rule was meant to hide. */
export function inactiveSnat({ drop, request, key, sought, names }: Symptom): Diagnosis | undefined {
  if (!drop.reply || !["neighbor-unanswered", "no-route", "wrong-address"].includes(drop.code)) return undefined;
  const unreached = sought ?? addressIn(key, "destination");
  for (const { router } of routerEntries(request, names)) {
    const rule = router.nat.find(({ type, logical_ip }) => type !== "dnat" && covers(logical_ip, unreached));
    if (!rule || hasGateway(router)) continue;
    const reason = `${drop.reason}: the ${ruleOf(rule)} did not hide that address, because router ${router.name} ${NO_GATEWAY}`;
    return { reason, source: fileAndLine(rule._source) };
  }
  return undefined;
}

export function untranslatedReply({ drop, request, branch, names }: Symptom): Diagnosis | undefined {
  const lookup = drop.code === "reply-not-translated" ? lastCausedBy(request, "Load_Balancer", "NAT") : undefined;
  const [rule, router] = [lookup && rowBehind(lookup), routerAt(lookup, names)];
  if (!rule) return undefined;
  const source = fileAndLine(rule._source);
  if (!router) return { reason: drop.reason, source };
  const wasPassed = routerEntries(branch, names).some((entry) => entry.router === router);
  if (wasPassed && hasGateway(router)) return { reason: drop.reason, source };
  const why = wasPassed
    ? `router ${router.name} ${NO_GATEWAY}, so it does not undo its ${ruleOf(rule)}`
    : `it bypassed router ${router.name}, which would have undone its ${ruleOf(rule)}`;
  return { reason: `${drop.reason}: ${why}`, source };
}
