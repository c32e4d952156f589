import type { LogicalRouter } from "../../../topology/ovsdb/schemas/northbound.ts";
import { lookupsOf } from "../branches.ts";
import { fileAndLine } from "../names.ts";
import { ruleOf } from "../rules.ts";
import {
  addressIn,
  addressText,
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

/** The client refuses such a reply, unless a stateful switch has already dropped it as part of no connection. */
export function untranslatedReply({ drop, request, branch, key, names }: Symptom): Diagnosis | undefined {
  if (!drop.reply || !["reply-not-translated", "connection-invalid"].includes(drop.code)) return undefined;
  const lookup = lastCausedBy(request, "Load_Balancer", "NAT");
  const [rule, router] = [lookup && rowBehind(lookup), routerAt(lookup, names)];
  if (!rule) return undefined;
  const [called, answered] = [addressText(lookupsOf(request)[0].key, "destination"), addressText(key, "source")];
  const isInvalid = drop.code === "connection-invalid";
  if (isInvalid && called === answered) return undefined;
  const symptom = isInvalid
    ? `the reply from ${answered} fits no connection, as the request was for ${called}`
    : drop.reason;
  const source = fileAndLine(rule._source);
  const wasPassed = routerEntries(branch, names).some((entry) => entry.router === router);
  if (!router || (wasPassed && hasGateway(router))) return isInvalid ? undefined : { reason: symptom, source };
  const why = wasPassed
    ? `router ${router.name} ${NO_GATEWAY}, so it does not undo its ${ruleOf(rule)}`
    : `it did not pass router ${router.name}, which would have undone its ${ruleOf(rule)}`;
  return { reason: `${symptom}: ${why}`, source };
}
