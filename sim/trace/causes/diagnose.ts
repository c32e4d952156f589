/**
 * From the place where a packet was lost to the setting that is at fault.
 *
 * A flow knows only that it drops: "no route", or "nobody has this MAC". The reason is often a row that had no effect
 * on the packet at all, such as a route that northd left out. Each doctor knows one kind of mistake, and speaks only
 * if the trace and the databases show that it was made.
 */
import type { Drop } from "../model.ts";
import { misplacedVip, silentOwner } from "./addresses.ts";
import { inactiveSnat, untranslatedReply } from "./nat.ts";
import { guestsPort, outage, portSecurity, unboundPort, unknownMac, unreachableByLocalnet } from "./ports.ts";
import { missingRoute, routedToGuest, routingLoop, staleNeighbor } from "./routing.ts";
import { exceededRate, statelessReply } from "./rules.ts";
import type { Diagnosis, Symptom } from "./symptom.ts";

/** The first that speaks is heard. */
const DOCTORS: readonly ((symptom: Symptom) => Diagnosis | undefined)[] = [
  inactiveSnat,
  untranslatedReply,
  misplacedVip,
  silentOwner,
  routingLoop,
  missingRoute,
  routedToGuest,
  staleNeighbor,
  unreachableByLocalnet,
  outage,
  unboundPort,
  unknownMac,
  portSecurity,
  exceededRate,
  statelessReply,
  guestsPort,
];

export function diagnose(symptom: Symptom): Drop {
  for (const doctor of DOCTORS) {
    const diagnosis = doctor(symptom);
    if (diagnosis) return { ...symptom.drop, ...diagnosis, source: diagnosis.source ?? symptom.drop.source };
  }
  return symptom.drop;
}
